using Quotient.Convex;

namespace Quotient.Tests.Convex;

public sealed class SparseSimplexTests() : SimplexConformance(new SparseSimplex())
{
    [Theory]
    [InlineData(6, 6, 80, 0)]
    [InlineData(40, 60, 20, 0)]
    [InlineData(40, 60, 20, 2)]
    [InlineData(250, 400, 4, 0)]
    public void It_agrees_with_HiGHS_on_sparse_programs_with_missing_bounds(int columns, int rows, int seeds, int decades)
    {
        using var highs = new HighsSimplex();
        CheckedProgram[] copies = [Program, new(highs)];
        var kinds = new HashSet<int>();
        for (int seed = 0; seed < seeds; seed++)
        {
            var random = new Random(seed);
            double[] anchor = Draw(() => Number());
            var boxes = Array.ConvertAll(anchor, Around);
            double[] costs = Costs();
            Apply(copy => copy.Reset(costs, [.. boxes.Select(box => box.Lower)], [.. boxes.Select(box => box.Upper)]));
            AddRows(rows);
            for (int step = 0; step < 25; step++)
            {
                double optimum = Program.Solve();
                kinds.Add(double.IsFinite(optimum) ? 0 : Math.Sign(optimum));
                var status = highs.Solve(-Infinity, default);
                double expected = status == SimplexStatus.Optimal ? CheckedProgram.Dot(Program.Costs, highs.Primal)
                    : status == SimplexStatus.Unbounded ? Infinity : status == SimplexStatus.Infeasible ? -Infinity : optimum;
                Assert.Equal(expected, optimum, double.IsFinite(expected) ? 1e-6 * (1 + Math.Abs(expected)) : 0);
                Change();
            }

            // Odd seeds give small integers, hence many ties.
            double Number() => seed % 2 == 1 ? random.Next(-2, 3) : (2 * random.NextDouble()) - 1;

            double[] Draw(Func<double> next) => [.. Enumerable.Range(0, columns).Select(_ => next())];

            double[] Costs() => Draw(() => random.Next(3) == 0 ? Number() : 0);

            (double Lower, double Upper) Around(double value) => (
                random.Next(3) == 0 ? -Infinity : value - Math.Abs(Number()),
                random.Next(3) == 0 ? Infinity : value + Math.Abs(Number()));

            void AddRows(int count)
            {
                for (int i = 0; i < count; i++)
                {
                    double[] values =
                        Draw(() => random.Next(columns) < 3 ? Number() * Math.Pow(10, -random.Next(decades + 1)) : 0);
                    var (lower, upper) = Around(CheckedProgram.Dot(values, anchor));
                    Apply(copy => copy.AddRow(values, lower, upper));
                }
            }

            void Change()
            {
                int column = random.Next(columns);
                switch (random.Next(5))
                {
                    case 0:
                        AddRows(5);
                        break;
                    case 1:
                        var bases = Array.ConvertAll(copies, copy => copy.Basis().Rows);
                        bool[] marked =
                            [.. bases[0].Zip(bases[1], (a, b) => a == BasisStatus.Basic && a == b && random.Next(9) == 0)];
                        Apply(copy => copy.RemoveRows(marked));
                        break;
                    case 2:
                        double[] next = Costs();
                        Apply(copy => copy.SetCosts(next));
                        break;
                    default:
                        var (lower, upper) = Around(anchor[column] + (random.Next(4) == 0 ? 2 * Number() : 0));
                        Apply(copy => copy.SetColumnBounds(column, lower, upper));
                        break;
                }
            }
        }

        Assert.True(columns > 6 || kinds.Count == 3, "Optimal, infeasible and unbounded programs must all occur.");

        void Apply(Action<CheckedProgram> change) => Array.ForEach(copies, change);
    }

    [Fact]
    public void An_undefined_coefficient_fails_the_solve_and_leaves_no_trace()
    {
        Program.Reset([1, 1], [0, 0], [1, 1]);
        Program.AddRow([1, double.NaN], 0, 1);
        Assert.Equal(SimplexStatus.Failed, Simplex.Solve(-Infinity, default));
        Program.Reset([1, 1], [0, 0], [1, 1]);
        Program.AddRow([1, 1], 0, 1);
        Assert.Equal(1, Program.Solve());
    }

    [Fact]
    public void Solving_the_same_program_again_allocates_nothing()
    {
        new RandomProgram(4, 40, Program).Reset(60);
        var (start, allocated) = (Program.Basis(), 0L);
        for (int round = 0; round < 20; round++)
        {
            allocated = GC.GetAllocatedBytesForCurrentThread();
            Simplex.SetBasis(start.Columns, start.Rows);
            Simplex.Solve(-Infinity, default);
        }

        Assert.Equal(allocated, GC.GetAllocatedBytesForCurrentThread());
    }
}
