namespace Quotient.Methods.Nlp.ActiveSets;

/// <summary>
/// Maximizes the Lagrangian's quadratic model along the active surface and within a ball, by Steihaug's conjugate gradients.
/// </summary>
internal sealed class NewtonStep(SmoothProgram program, ActiveSet active)
{
    private readonly double[] _residual = new double[program.Count];
    private readonly double[] _direction = new double[program.Count];
    private readonly double[] _product = new double[program.Count];

    public double[] Step { get; } = new double[program.Count];

    /// <summary>Holds what is tight at the current point, and returns the step's predicted gain.</summary>
    public double Find(double radius)
    {
        active.Reset(holdBounds: true);
        active.HoldTight();
        active.Factor();
        if (active.Dimension <= 0)
        {
            return 0;
        }

        Array.Clear(Step);
        active.ProjectObjective(_residual);
        _residual.CopyTo(_direction, 0);
        double square = Vectors.Dot(_residual, _residual), enough = 1e-16 * square, gain = 0;
        for (int iteration = Math.Min(2 * active.Dimension + 2, 100); iteration > 0 && square > enough; iteration--)
        {
            program.Curve(_direction, _product);
            double curvature = -Vectors.Dot(_direction, _product), edge = LengthToEdge(radius);
            double length = curvature > 0 ? Math.Min(square / curvature, edge) : edge;
            Vectors.Add(Step, length, _direction);
            gain += length * (square - 0.5 * length * curvature);
            if (length == edge)
            {
                break;
            }

            Vectors.Add(_residual, length, _product);
            active.Project(_residual, _residual);
            double next = Vectors.Dot(_residual, _residual);
            Vectors.Set(_direction, next / square, _direction);
            Vectors.Add(_direction, 1, _residual);
            square = next;
        }

        return gain;
    }

    /// <summary>The share of the step, at most 1, that reaches the first bound or linearized row.</summary>
    public double FreeShare()
    {
        double share = 1;
        for (int j = 0; j < program.Count; j++)
        {
            Limit(Step[j] * program.Scales[j], program.X[j], program.Lower[j], program.Upper[j]);
        }

        for (int i = 0; i < program.Rows; i++)
        {
            if (!active.Holds(i))
            {
                Limit(Vectors.Dot(program.Gradient(i), Step), program.Values[i], program.RowLower[i], program.RowUpper[i]);
            }
        }

        return share;

        void Limit(double change, double value, double lower, double upper) =>
            share = change == 0 ? share : Math.Min(share, ((change > 0 ? upper : lower) - value) / change);
    }

    private double LengthToEdge(double radius)
    {
        double a = Vectors.Dot(_direction, _direction), b = Vectors.Dot(Step, _direction);
        double c = Math.Max(0, radius * radius - Vectors.Dot(Step, Step));
        return c / (b + Math.Sqrt(b * b + a * c));
    }
}
