namespace Quotient.Methods.Nlp.Barrier;

/// <summary>
/// A primal-dual point of the barrier problem: minimize σ·f(x) + Σ ρᵢ(pᵢ + nᵢ) − μ·Σ log(distance to a bound) subject to
/// c(x) − p + n = 0 and p, n ≥ 0. For an inequality, n is its slack and costs nothing. This problem always has an interior and
/// rows of full rank, and its multipliers are at most ρ. The vectors hold x, then p, then n, in the model's own units: scales
/// enter only the penalties and the norms.
/// </summary>
internal sealed class ElasticPoint
{
    /// <summary>A pull of this many μ for each scale keeps the barrier from driving an unknown to infinity.</summary>
    private const double Damping = 0.3;

    /// <summary>The factor by which a row's scale may drift before its penalty follows.</summary>
    private const double Drift = 30;

    private readonly ReducedProgram _program;
    private readonly double[] _pulls, _penalties;
    private readonly int _count, _rows;
    private double _steepness;

    public ElasticPoint(ReducedProgram program)
    {
        (_program, _count, _rows) = (program, program.Count, program.Rows);
        int all = _count + 2 * _rows;
        (X, Lower, Upper) = (new double[all], new double[all], new double[all]);
        (LowerDuals, UpperDuals) = (new double[all], new double[all]);
        (Y, Residuals, _penalties, _pulls) = (new double[_rows], new double[_rows], new double[_rows], new double[all]);
        (Scales, Slopes) = (new double[_count + _rows], new double[all]);
        for (int k = 0; k < all; k++)
        {
            (Lower[k], Upper[k]) = k < _count ? program.Bounds[k] : Interval.NotNegative;
        }
    }

    public double[] X { get; }

    public double[] Lower { get; }

    public double[] Upper { get; }

    public double[] Y { get; }

    public double[] LowerDuals { get; }

    public double[] UpperDuals { get; }

    public double[] Residuals { get; }

    /// <summary>The barrier function's gradient.</summary>
    public double[] Slopes { get; }

    /// <summary>The length of a unit step in each unknown, and then the factor that gives each row slopes of about 1.</summary>
    public double[] Scales { get; }

    public double Mu { get; set; }

    /// <summary>σ, which gives the objective slopes of about 1.</summary>
    public double Weight { get; private set; }

    /// <summary>ρ in the rows' scales.</summary>
    public double Penalty { get; private set; }

    /// <summary>The barrier function φ.</summary>
    public double Value { get; private set; }

    /// <summary>θ, the sum of the scaled residuals.</summary>
    public double Infeasibility { get; private set; }

    /// <summary>The sum of the scaled misses of the program's own rows.</summary>
    public double Violation { get; private set; }

    /// <summary>What those misses cost that the elastic variables have taken up.</summary>
    public double Fine { get; private set; }

    /// <summary>The size of the multipliers that the objective and the barrier call for.</summary>
    public double Unit => Math.Max(Mu, Weight * _steepness);

    private TapeSum[] Sums => _program.Sums;

    /// <summary>
    /// Starts inside the bounds, further from the given start while the model is undefined. False if it stays so.
    /// </summary>
    public bool Start(double mu, double penalty, double push)
    {
        var random = new SplitMix(1);
        for (int attempt = 0; attempt < 5; attempt++, push *= 20)
        {
            double[] shares = random.Uniform(0.5, 1, _count);
            for (int j = 0; j < _count; j++)
            {
                double start = _program.Start[j], width = Upper[j] - Lower[j];
                double margin = shares[j] * Math.Min(push * Math.Max(1, Math.Abs(start)), Math.Min(push, 0.4) * width);
                start += attempt > 0 || start == 0 ? margin : 0;
                X[j] = Math.Max(Math.Min(start, Upper[j] - margin), Lower[j] + margin);
            }

            if (_program.Tape.MoveTo(X, Sums) && Differentiate())
            {
                Rescale();
                (Weight, Mu) = (_steepness > 1e-100 ? 1 / _steepness : 1, mu);
                SetPenalty(penalty);
                for (int i = 0; i < _rows; i++)
                {
                    X[_count + i] = mu / _penalties[i];
                    X[_count + _rows + i] = _program.IsEquation[i] ? X[_count + i]
                        : Math.Max(-Sums[i].Value, Math.Min(push, 0.1) / Scales[_count + i]);
                }

                CenterDuals();
                return Measure();
            }
        }

        return false;
    }

    /// <summary>Measures each unknown by its magnitude, and each row by its largest slope in those units.</summary>
    public void Rescale()
    {
        var reach = new double[_count];
        for (int j = 0; j < _count; j++)
        {
            double width = Upper[j] - Lower[j];
            double least = Lower[j] > 1e-7 || Upper[j] < -1e-7 ? 1e-6 : width <= 1e8 ? Math.Max(1, 0.01 * width) : 1;
            Scales[j] = Math.Min(width, Math.Max(Math.Abs(X[j]), least));
        }

        for (int i = 0; i < _rows; i++)
        {
            var (pattern, gradient, largest) = (Sums[i].Pattern, Sums[i].Gradient, 1e-3 * Sums[i].Size + 1e-12);
            for (int k = 0; k < pattern.Length; k++)
            {
                largest = Math.Max(largest, Math.Abs(gradient[k]) * Scales[pattern[k]]);
            }

            Scales[_count + i] = 1 / largest;
            for (int k = 0; k < pattern.Length; k++)
            {
                reach[pattern[k]] = Math.Max(reach[pattern[k]], Math.Abs(gradient[k]) * Scales[pattern[k]] / largest);
            }
        }

        // A variable such as a total cost is as large as the other terms of its row, wherever it starts.
        for (int j = 0; j < _count; j++)
        {
            bool isLinear = reach[j] > 0 && _program.Tape.IsLinear(j);
            Scales[j] = isLinear ? Math.Min(Scales[j] / reach[j], Upper[j] - Lower[j]) : Scales[j];
        }

        _steepness = 0;
        for (int k = 0; k < Sums[^1].Pattern.Length; k++)
        {
            _steepness = Math.Max(_steepness, Math.Abs(Sums[^1].Gradient[k]) * Scales[Sums[^1].Pattern[k]]);
        }
    }

    /// <summary>Takes the present scales. <see cref="Absorb()"/> must follow, as the multipliers no longer fit.</summary>
    public void SetPenalty(double penalty)
    {
        Penalty = penalty;
        for (int j = 0; j < _count; j++)
        {
            _pulls[j] = ((double.IsFinite(Lower[j]) ? Damping : 0) - (double.IsFinite(Upper[j]) ? Damping : 0)) / Scales[j];
        }

        for (int i = 0; i < _rows; i++)
        {
            _penalties[i] = penalty * Scales[_count + i];
            _pulls[_count + _rows + i] = _program.IsEquation[i] ? 0 : Damping * Scales[_count + i];
        }
    }

    /// <summary>Sets p and n to their best values at x, which leaves no residual.</summary>
    public void Absorb()
    {
        for (int i = 0; i < _rows; i++)
        {
            Absorb(i, Sums[i].Value);
        }

        CenterDuals();
        Measure();
    }

    /// <summary>Renews σ if the objective has become far flatter than at the start. <see cref="Absorb()"/> must follow.</summary>
    public bool RenewWeight()
    {
        double rise = 1 / (Weight * Math.Max(_steepness, 1e-2 * (1 + Math.Abs(Sums[^1].Value))));
        (Weight, Mu) = rise > Drift ? (rise * Weight, Math.Max(Mu, Math.Min(rise * Mu, 0.1))) : (Weight, Mu);
        return rise > Drift;
    }

    /// <summary>Renews the penalties of rows whose scales have changed by far. False if there are none.</summary>
    public bool RenewPenalties()
    {
        bool isRenewed = false;
        for (int i = 0; i < _rows; i++)
        {
            var (p, n, penalty) = (_count + i, _count + _rows + i, Penalty * Scales[_count + i]);
            if (penalty > Drift * _penalties[i] || (Drift * penalty < _penalties[i] && Drift * Math.Abs(Y[i]) < penalty))
            {
                (_penalties[i], isRenewed) = (penalty, true);
                Absorb(i, X[p] - X[n]);
                (LowerDuals[p], LowerDuals[n]) = (Mu / X[p], _program.IsEquation[i] ? Mu / X[n] : LowerDuals[n]);
            }
        }

        return isRenewed;
    }

    /// <summary>Evaluates the point after a change of X. False if the model is undefined there.</summary>
    public bool Evaluate() => _program.Tape.MoveTo(X, Sums) && Measure();

    /// <summary>The same after a change of μ or the scales.</summary>
    public bool Measure()
    {
        double linear = Weight * Sums[^1].Value, logarithms = 0, product = 1;
        (Infeasibility, Violation, Fine) = (0, 0, 0);
        for (int i = 0; i < _rows; i++)
        {
            // A larger slack that lessens the residual also lessens the barrier.
            var (value, p, n) = (Sums[i].Value, _count + i, _count + _rows + i);
            X[n] = _program.IsEquation[i] ? X[n] : Math.Max(X[n], X[p] - value);
            Residuals[i] = value - X[p] + X[n];
            double miss = _program.IsEquation[i] ? Math.Abs(value) : Math.Max(value, 0);
            Infeasibility += Scales[p] * Math.Abs(Residuals[i]);
            (Violation, Fine) = (Violation + Scales[p] * miss, Fine + _penalties[i] * Math.Min(miss, Math.Abs(X[p] - X[n])));
        }

        for (int k = 0; k < X.Length; k++)
        {
            linear += Cost(k) * X[k];
            product *= (double.IsFinite(Lower[k]) ? X[k] - Lower[k] : 1) * (double.IsFinite(Upper[k]) ? Upper[k] - X[k] : 1);
            (logarithms, product) = product is > 1e-100 and < 1e100 ? (logarithms, product) : (logarithms + Math.Log(product), 1);
        }

        _program.Tape.Work += 8 * X.Length;
        return double.IsFinite(Value = linear - Mu * (logarithms + Math.Log(product)));
    }

    /// <summary>False if a slope is not finite.</summary>
    public bool Differentiate()
    {
        _program.Tape.Differentiate(Sums);
        return Array.TrueForAll(Sums, sum => sum.IsAffine || Vectors.Dot(sum.Gradient, sum.Gradient) < 1e200);
    }

    public void FindSlopes()
    {
        for (int k = 0; k < X.Length; k++)
        {
            Slopes[k] = Cost(k) - Mu / (X[k] - Lower[k]) + Mu / (Upper[k] - X[k]);
        }

        for (int k = 0; k < Sums[^1].Pattern.Length; k++)
        {
            Slopes[Sums[^1].Pattern[k]] += Weight * Sums[^1].Gradient[k];
        }
    }

    private double Cost(int k) => Mu * _pulls[k] + (k < _count ? 0
        : k < _count + _rows ? _penalties[k - _count]
        : _program.IsEquation[k - _count - _rows] ? _penalties[k - _count - _rows] : 0);

    // The minimum of ρ(p + n) − μ·log(p·n) with p − n = value, or of ρp − μ·log(p·n) for an inequality.
    private void Absorb(int row, double value)
    {
        double cost = (_program.IsEquation[row] ? 2 : 1) * _penalties[row], fine = cost * Math.Abs(value);
        double smaller = Mu / cost * (1 + 2 * Mu / (double.Hypot(fine, 2 * Mu) + fine));
        (X[_count + row], X[_count + _rows + row]) = (smaller + Math.Max(value, 0), smaller + Math.Max(-value, 0));
    }

    private void CenterDuals()
    {
        for (int k = 0; k < X.Length; k++)
        {
            (LowerDuals[k], UpperDuals[k]) = (Mu / (X[k] - Lower[k]), Mu / (Upper[k] - X[k]));
        }

        for (int i = 0; i < _rows; i++)
        {
            Y[i] = LowerDuals[_count + _rows + i] - (_program.IsEquation[i] ? _penalties[i] : 0);
        }
    }
}
