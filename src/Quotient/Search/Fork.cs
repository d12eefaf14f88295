using Quotient.Engine;

namespace Quotient.Search;

/// <inheritdoc cref="IFork"/>
internal sealed class Fork(INode node) : IFork, IDisposable
{
    private readonly NodeRelaxation _relaxation = new(node.Form, node.Handlers, node.Domain.Copy(), node.Incumbent, node.Context);

    public Domain Domain => _relaxation.Domain;

    public double[] Point => _relaxation.Program.Point;

    public double Bound { get; private set; }

    public long Work => _relaxation.Work;

    public bool Propagate()
    {
        _relaxation.Bound.Value = double.PositiveInfinity;
        return _relaxation.Narrow();
    }

    public bool Solve(int rounds = 0, LinearForm? objective = null)
    {
        var (program, deadline, cutoff) = (_relaxation.Program, node.Context.Deadline, node.Incumbent.Cutoff);
        if (!Propagate())
        {
            Bound = double.NegativeInfinity;
            return false;
        }

        program.Update();
        for (int round = 0; ; round++)
        {
            program.RestoreObjective();
            bool hasPoint = objective is null
                ? program.Solve(cutoff, deadline) == SimplexStatus.Optimal && program.Bound > cutoff
                : program.Maximize(objective, deadline);
            Bound = program.Bound;
            if (!hasPoint)
            {
                return false;
            }

            if (round < rounds)
            {
                _relaxation.Separate(objective is null && double.IsFinite(node.Gap) ? node.Gap : 0);
                program.RetireRows(_relaxation.Pool);
            }

            if (!(round < rounds ? _relaxation.AddFound() : program.AddViolatedRows()))
            {
                return true;
            }
        }
    }

    public ForkState Save() => new(Domain.Copy(), _relaxation.Program.Save(false));

    public void Restore(ForkState state)
    {
        Domain.Reset(state.Domain);
        _relaxation.Pool.Clear();
        _relaxation.Program.Restore(state.Start);
        _relaxation.Separation.Depth = node.Depth + 1;
    }

    public void Dispose() => _relaxation.Dispose();
}
