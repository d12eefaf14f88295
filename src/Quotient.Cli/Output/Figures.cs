namespace Quotient.Cli.Output;

/// <summary>Money, counts and shares for a reader. Pages group digits; a terminal's numbers stay fit to be parsed.</summary>
internal sealed class Figures
{
    private readonly bool _groups;

    private Figures(bool groups) => _groups = groups;

    /// <summary>For pages: 1,234,568.</summary>
    public static Figures Grouped { get; } = new(true);

    /// <summary>For a terminal: 1234567.89.</summary>
    public static Figures Plain { get; } = new(false);

    public static string Share(double share, string format = "F1") => Wording.Format(100 * share, format) + "%";

    /// <summary>Writes a change, with a plus before a rise that shows in the digits.</summary>
    public static Func<double, string> Signed(Func<double, string> format) =>
        value => (value > 0 && format(value) != format(0) ? "+" : "") + format(value);

    /// <summary>
    /// Writes the parts of a total, all with two decimals, or as many more as give the total four digits. A page drops the
    /// decimals from a total of 100,000 on.
    /// </summary>
    public Func<double, string> Amounts(double total)
    {
        double size = Math.Abs(total);
        double decimals = size == 0 ? 2 : _groups && size >= 1e5 ? 0 : Math.Max(2, 3 - Math.Floor(Math.Log10(size)));
        return decimals <= 10 && size < 1e15
            ? value => Wording.Format(Math.Round(value, (int)decimals), $"{(_groups ? 'N' : 'F')}{decimals}")
            : Number;
    }

    /// <summary>Writes prices up to this one, with two decimals, or more if it is under 0.1.</summary>
    public Func<double, string> Prices(double highest) => Amounts(highest < 1 ? 100 * highest : highest < 100 ? 100 : highest);

    /// <summary>A number as the user gave it, to ten significant digits.</summary>
    public string Number(double value) => _groups && Math.Abs(value) is >= 1e3 and < 1e15
        ? Wording.Format(value, "#,0." + new string('#', Math.Max(0, 9 - (int)Math.Log10(Math.Abs(value)))))
        : Wording.Number(value);

    public string Count(long count) => Number(count);

    /// <summary>A count with its noun, which takes an s in the plural unless that is given.</summary>
    public string Count(long count, string noun, string? plural = null) =>
        $"{Count(count)} {(count == 1 ? noun : plural ?? noun + "s")}";
}
