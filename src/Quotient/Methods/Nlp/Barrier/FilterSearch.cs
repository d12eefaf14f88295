namespace Quotient.Methods.Nlp.Barrier;

/// <summary>
/// The filter line search of Wächter and Biegler. A trial point must lessen the infeasibility θ or the barrier function φ,
/// against the present point and against those in the filter. Near feasibility, a step of descent must lessen φ.
/// </summary>
internal sealed class FilterSearch(ElasticPoint point, NewtonDirection direction)
{
    private const int MostHalvings = 20, MostCorrections = 3;

    /// <summary>An infeasibility that the regularization of the steps alone can leave.</summary>
    private const double Noise = 1e-9;

    private readonly List<(double Infeasibility, double Value)> _filter = [];
    private readonly double[] _from = new double[point.X.Length];
    private readonly double[] _residuals = new double[point.Y.Length], _corrected = new double[point.Y.Length];
    private double _infeasibility, _value, _most;

    /// <summary>The slope of φ along the last step.</summary>
    public double Slope { get; private set; }

    public int Halvings { get; private set; }

    /// <summary>For a new barrier function.</summary>
    public void Reset()
    {
        _filter.Clear();
        _most = 10 * Math.Max(1, point.Infeasibility);
    }

    /// <summary>
    /// Moves the point and its multipliers. Returns the share of the step taken, which is zero if none is accepted.
    /// </summary>
    public double Advance()
    {
        point.X.CopyTo(_from, 0);
        point.Residuals.CopyTo(_residuals, 0);
        (_infeasibility, _value, Slope) = (point.Infeasibility, point.Value, Vectors.Dot(point.Slopes, direction.Step));
        double share = direction.Longest(_from);
        for (Halvings = 0; Halvings <= MostHalvings; Halvings++, share /= 2)
        {
            bool isDefined = Move(share);
            if (isDefined && Accept(share))
            {
                direction.MoveDuals(_from);
                return share;
            }

            if (Halvings == 0 && isDefined && point.Infeasibility >= _infeasibility && Correct(share))
            {
                return share;
            }
        }

        _from.CopyTo(point.X, 0);
        point.Evaluate();
        return 0;
    }

    // Second-order corrections, which bend a step back to curved rows.
    private bool Correct(double first)
    {
        _residuals.CopyTo(_corrected, 0);
        double share = first, before = double.PositiveInfinity;
        for (int round = 0; round < MostCorrections && point.Infeasibility < 0.9 * before; round++)
        {
            for (int i = 0; i < _corrected.Length; i++)
            {
                _corrected[i] = share * _corrected[i] + point.Residuals[i];
            }

            before = point.Infeasibility;
            direction.Solve(_corrected);
            if (!Move(share = direction.Longest(_from)))
            {
                break;
            }

            if (Accept(first))
            {
                direction.MoveDuals(_from);
                return true;
            }
        }

        direction.Solve(_residuals);
        return false;
    }

    private bool Move(double share)
    {
        _from.CopyTo(point.X, 0);
        Vectors.Add(point.X, share, direction.Step);
        return point.Evaluate();
    }

    private bool Accept(double share)
    {
        double infeasibility = Math.Max(point.Infeasibility - Noise, 0), value = point.Value - 1e-14 * Math.Abs(_value);
        if (infeasibility > _most || _filter.Exists(entry => infeasibility >= entry.Infeasibility && value >= entry.Value))
        {
            return false;
        }

        bool isDescent = Slope < 0 && share * Math.Pow(-Slope, 2.3) > Math.Pow(_infeasibility, 1.1);
        if (isDescent && value <= _value + 1e-8 * share * Slope)
        {
            return true;
        }

        var bar = (Infeasibility: (1 - 1e-5) * _infeasibility, Value: _value - 1e-8 * _infeasibility);
        if ((isDescent && _infeasibility <= 1e-4) || (infeasibility >= bar.Infeasibility && value > bar.Value))
        {
            return false;
        }

        _filter.Add(bar);
        return true;
    }
}
