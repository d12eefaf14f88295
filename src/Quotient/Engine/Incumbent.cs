namespace Quotient.Engine;

/// <summary>The best point so far, and with it the value under which a node is not worth searching.</summary>
internal sealed class Incumbent(NormalForm form, Tolerances tolerances, Action<string> report)
{
    private readonly PointChecker _checker = form.Graph.NewChecker();
    private readonly bool _isSensitive = form.Graph.SmallDenominators.Any();
    private readonly double[] _trial = new double[form.Domain.Count];

    /// <summary>By slot; null until a feasible point is known.</summary>
    public double[]? Point { get; private set; }

    /// <summary>The user's objective at the point, turned to be maximized.</summary>
    public double Value { get; private set; } = double.NegativeInfinity;

    public double Cutoff { get; private set; } = double.NegativeInfinity;

    /// <summary>A bound on the feasible points that were turned away because no double holds their value.</summary>
    public double Overflow { get; private set; } = double.NegativeInfinity;

    /// <summary>While a subsearch runs a tree of its own, its name, under which that tree's points are reported.</summary>
    public string? Finder { get; set; }

    /// <inheritdoc cref="PointChecker.IsUndecided"/>
    public bool IsUndecided => _checker.IsUndecided;

    /// <summary>Takes the variables of a point that has been checked already, if it is better.</summary>
    public void Adopt(double[]? variables, double value)
    {
        if (variables is not null && value > Value)
        {
            variables.AsSpan(0, form.Variables).CopyTo(_trial);
            form.Complete(_trial);
            (Point, Value, Cutoff) = ([.. _trial], value, tolerances.Cutoff(value));
        }
    }

    /// <summary>Rounds the variables of a point into their bounds, and keeps it if the user's model finds it better.</summary>
    /// <param name="point">Holds at least the model's variables.</param>
    /// <param name="source">What found it.</param>
    /// <param name="screen">Whether a quick evaluation of the normal form may turn it away.</param>
    public bool Offer(ReadOnlySpan<double> point, string source, bool screen = true)
    {
        bool improved = Judge(point, source, screen);
        if (_isSensitive && !(_trial[form.Objective] < Value - 0.5 * Math.Abs(Value)) && !IsFarOutside())
        {
            foreach (double[] repaired in RowRepair.Versions(form.Graph, _trial))
            {
                improved |= Judge(repaired, source, screen: false);
            }
        }

        return improved;
    }

    private bool Judge(ReadOnlySpan<double> point, string source, bool screen)
    {
        var domain = form.Domain;
        for (int j = 0; j < form.Variables; j++)
        {
            // A subnormal number is an outward rounding of zero, and x^0.02 tells them apart.
            double place = domain.IsInteger[j] || double.IsSubnormal(point[j]) ? Math.Round(point[j]) : point[j];
            _trial[j] = Math.Clamp(place, domain.Lower[j], domain.Upper[j]) + 0.0;
        }

        form.Complete(_trial);
        if (screen
            && (_trial[form.Objective] <= Value || IsFarOutside() || (Point is not null && _trial.AsSpan().SequenceEqual(Point))))
        {
            return false;
        }

        double value = form.Sign * _checker.Value(_trial);
        Overflow = double.IsInfinity(value) ? Math.Max(Overflow, Math.Max(value, double.MinValue)) : Overflow;
        if (!(value > Value) || double.IsInfinity(value))
        {
            return false;
        }

        (Point, Value, Cutoff) = ([.. _trial], value, tolerances.Cutoff(value));
        report(Finder ?? source);
        return true;
    }

    /// <summary>
    /// A point that satisfies every handler can miss the user's model by a rounding, as under a square root. This tries points
    /// on the way from it to the middle of the ranges.
    /// </summary>
    public bool OfferInside(double[] point, Domain domain)
    {
        var moved = new double[form.Variables];
        for (double share = 1e-15; share < 2; share *= 10)
        {
            for (int j = 0; j < moved.Length; j++)
            {
                moved[j] = point[j] + (domain[j].IsFinite ? share * (domain.Lower[j] + domain.Width(j) / 2 - point[j]) : 0);
            }

            if (Offer(moved, "relaxation"))
            {
                return true;
            }
        }

        return false;
    }

    private bool IsFarOutside()
    {
        foreach (int slot in form.Forms)
        {
            double value = _trial[slot], miss = Math.Max(form.Domain.Lower[slot] - value, value - form.Domain.Upper[slot]);
            if (miss > 10 * PointChecker.Tolerance * Math.Max(1, Math.Abs(value)))
            {
                return true;
            }
        }

        return false;
    }
}
