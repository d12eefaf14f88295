namespace Quotient.Methods.Nlp.Barrier;

/// <summary>
/// The primal-dual Newton step at an elastic point. With Σ = dual/distance for each bound, and p and n eliminated, it solves
/// [H + Σₓ + δB, Jᵀ; J, −1/Σₚ − 1/Σₙ] (Δx, Δy) = sides. The shift δ grows until the matrix has one negative eigenvalue for each
/// row, which makes the step one of descent along the rows. B holds the absolute row sums of H, so δ = 1 always suffices, and one
/// unknown next to a pole does not freeze the others.
/// </summary>
internal sealed class NewtonDirection(ReducedProgram program, ElasticPoint point, SymmetricSystem system)
{
    /// <summary>Factors without pivoting need a diagonal of this size, in the point's scales.</summary>
    private const double Regularization = 1e-9;

    /// <summary>The most that an unknown moves in one step, in its scale.</summary>
    private const double Reach = 100;

    private readonly int _count = program.Count, _rows = program.Rows;
    private readonly double[] _curvatures = new double[point.X.Length], _diagonal = new double[program.Count];
    private readonly double[] _multipliers = new double[program.Rows + 1];
    private readonly double[] _sides = new double[point.Scales.Length], _solution = new double[point.Scales.Length];
    private readonly double[] _bends = new double[program.Count];
    private double _lastShift = 1e-3;

    public double[] Step { get; } = new double[point.X.Length];

    private double Boundary => Math.Clamp(1 - point.Mu / point.Unit, 0.99, 0.9999);

    /// <summary>Finds the step for the point's residuals. False if no shift helps.</summary>
    /// <param name="damping">A curvature added to every unknown, in its scale.</param>
    public bool Find(double damping)
    {
        point.Y.CopyTo(_multipliers, 0);
        _multipliers[^1] = point.Weight;
        program.Tape.Hessian(program.Sums, _multipliers, system.Values);
        for (int k = 0; k < Step.Length; k++)
        {
            _curvatures[k] = point.LowerDuals[k] / (point.X[k] - point.Lower[k])
                + point.UpperDuals[k] / (point.Upper[k] - point.X[k]);
        }

        Array.Clear(_bends);
        for (int j = 0; j < _count; j++)
        {
            var (columns, values) = (system.Pattern[j], system.Values[j]);
            for (int k = 0; k < columns.Length - 1; k++)
            {
                double size = Math.Abs(values[k]), ratio = point.Scales[columns[k]] / point.Scales[j];
                (_bends[j], _bends[columns[k]]) = (_bends[j] + size * ratio, _bends[columns[k]] + size / ratio);
            }

            (_diagonal[j], _bends[j]) = (values[^1] + _curvatures[j], _bends[j] + Math.Abs(values[^1]));
        }

        double floor = Regularization / point.Unit;
        for (double shift = 0; shift < 1e12;)
        {
            Assemble(shift, Math.Max(damping, Regularization), floor);
            int negatives = system.Factor();
            if (negatives == _rows && Solve(point.Residuals) < 1e-3)
            {
                _lastShift = shift > 0 ? shift : _lastShift;
                return true;
            }

            floor = negatives <= _rows ? Math.Min(10 * floor, 1e-5 / point.Unit) : floor;
            shift = shift > 0 ? 8 * shift : Math.Max(1e-9, _lastShift / 3);
        }

        return false;
    }

    /// <summary>Finds the step for other residuals with the same factors, and returns its relative error.</summary>
    public double Solve(double[] residuals)
    {
        var (slopes, y) = (point.Slopes, point.Y);
        Vectors.Set(_sides.AsSpan(0, _count), -1, slopes.AsSpan(0, _count));
        for (int i = 0, p = _count, n = _count + _rows; i < _rows; i++, p++, n++)
        {
            var (pattern, gradient) = (program.Sums[i].Pattern, program.Sums[i].Gradient);
            for (int k = 0; k < pattern.Length; k++)
            {
                _sides[pattern[k]] -= y[i] * gradient[k];
            }

            _sides[p] = (y[i] - slopes[p]) / _curvatures[p] + (y[i] + slopes[n]) / _curvatures[n] - residuals[i];
        }

        double error = system.Solve(_sides, point.Scales, _solution);
        Array.Copy(_solution, Step, _count);
        for (int i = 0, p = _count, n = _count + _rows; i < _rows; i++, p++, n++)
        {
            Step[p] = (y[i] - slopes[p] + _solution[p]) / _curvatures[p];
            Step[n] = -(y[i] + slopes[n] + _solution[p]) / _curvatures[n];
        }

        program.Tape.Work += 20 * Step.Length;
        return error;
    }

    /// <summary>The longest share of the step from some values that keeps a part of each distance to a bound.</summary>
    public double Longest(double[] from)
    {
        double share = 1, most = Boundary;
        for (int k = 0; k < Step.Length; k++)
        {
            double room = most * (Step[k] < 0 ? from[k] - point.Lower[k] : point.Upper[k] - from[k]);
            room = k < _count ? Math.Min(room, Reach * Math.Max(point.Scales[k], Math.Abs(from[k]))) : room;
            share = share * Math.Abs(Step[k]) > room ? room / Math.Abs(Step[k]) : share;
        }

        return share;
    }

    /// <summary>Moves the multipliers, once the point has left some values along the step.</summary>
    public void MoveDuals(double[] from)
    {
        var (lower, upper, share, most) = (point.LowerDuals, point.UpperDuals, 1.0, Boundary);
        for (int k = 0; k < Step.Length; k++)
        {
            var (below, above) = Changes(k);
            share = -share * below > most * lower[k] ? -most * lower[k] / below : share;
            share = -share * above > most * upper[k] ? -most * upper[k] / above : share;
        }

        for (int k = 0; k < Step.Length; k++)
        {
            var (below, above) = Changes(k);
            lower[k] = Near(lower[k] + share * below, point.Mu / (point.X[k] - point.Lower[k]));
            upper[k] = Near(upper[k] + share * above, point.Mu / (point.Upper[k] - point.X[k]));
        }

        Vectors.Add(point.Y, share, _solution.AsSpan(_count));

        (double, double) Changes(int k) => ((point.Mu - lower[k] * Step[k]) / (from[k] - point.Lower[k]) - lower[k],
            (point.Mu + upper[k] * Step[k]) / (point.Upper[k] - from[k]) - upper[k]);

        static double Near(double dual, double central) => Math.Min(Math.Max(dual, 1e-8 * central), 1e8 * central);
    }

    private void Assemble(double shift, double least, double floor)
    {
        for (int j = 0; j < _count; j++)
        {
            double flat = point.Unit / (point.Scales[j] * point.Scales[j]);
            system.Values[j][^1] = _diagonal[j] + shift * (_bends[j] + 0.01 * flat) + least * flat;
        }

        for (int i = 0, p = _count; i < _rows; i++, p++)
        {
            program.Sums[i].Gradient.CopyTo(system.Values[p], 0);
            system.Values[p][^1] = -1 / _curvatures[p] - 1 / _curvatures[p + _rows] - floor / (point.Scales[p] * point.Scales[p]);
        }
    }
}
