using System.Globalization;
using System.Text;
using Quotient.Cli.Output;

namespace Quotient.Cli.Reports;

/// <summary>The map of a plan as markup: customers shaded by our share of them, and the sites with the shares they win.</summary>
internal sealed class SiteMap
{
    /// <summary>Smaller customers beyond so many are left off, and beyond the second count they have no tooltips.</summary>
    private const int MostCustomers = 20_000, MostTooltips = 2000;

    private const double FontSize = 14, MarkerRadius = 12;

    /// <summary>From a rival's customer to ours, by fifths. Orange and blue differ for colour-blind readers too.</summary>
    private static readonly string[] Shades = ["#eb9a4d", "#f6d0a6", "#d5dae0", "#a3c8e8", "#529ad3"];

    private readonly StringBuilder _svg = new();
    private readonly List<(double Left, double Top, double Right, double Bottom)> _taken = [];
    private readonly Territory _territory;
    private readonly SitePlan _plan;
    private readonly MapProjection _projection;

    private SiteMap(Territory territory, SitePlan plan, Position[] positions)
    {
        (_territory, _plan, _projection) = (territory, plan, new MapProjection(positions));
        int missing = territory.Sites.Count + territory.Customers.Count - positions.Length;
        Caption = "Our share of each customer, and each site's share of all demand"
            + (territory.Customers.Count > MostCustomers ? $" (the largest {Figures.Grouped.Count(MostCustomers)})" : "")
            + (missing > 0 ? $" ({Figures.Grouped.Count(missing, "place")} without coordinates left off)" : "");
        Draw($"""<svg viewBox="0 0 {MapProjection.Width} {_projection.Height}" role="img" aria-label="Map of the plan">""");
        DrawCustomers();
        DrawScale();
        DrawSites();
        Draw($"</svg>");
        DrawKey();
    }

    public string Caption { get; }

    /// <summary>Null if no site has a position.</summary>
    public static SiteMap? Of(Territory territory, SitePlan plan) => territory.Sites.All(site => site.Position is null)
        ? null
        : new(territory, plan, [.. territory.Sites.Select(site => site.Position)
            .Concat(territory.Customers.Select(customer => customer.Position)).OfType<Position>()]);

    public override string ToString() => _svg.ToString();

    /// <summary>A marker around the origin. An owner of null is a candidate that stays shut.</summary>
    private static string Marker(SiteOwner? owner) => owner switch
    {
        SiteOwner.Candidate => """<circle r="12" fill="#0c3d69" stroke="#fff" stroke-width="2"/>""",
        SiteOwner.Ours => """<path d="M-7-7H7V7H-7Z" fill="#0c3d69" stroke="#fff" stroke-width="1.5"/>""",
        SiteOwner.Rival => """<path d="M0-10L9.5 7H-9.5Z" fill="#9c3d00" stroke="#fff" stroke-width="1.5"/>""",
        _ => """<path d="M-4 0H4M0-4V4" stroke="#4a5664" stroke-width="1.3"/>""",
    };

    private static string Tooltip(string text) => $"<title>{Page.Escape(text)}</title>";

    private void DrawCustomers()
    {
        CustomerShare[] shown =
        [
            .. _plan.Customers.Where(won => won.Customer.Position is not null).OrderByDescending(won => won.Customer.Demand)
                .Take(MostCustomers),
        ];

        // Areas are in proportion to demand, and cover at most a sixth of the map.
        double area = MapProjection.Width * _projection.Height / 6, total = shown.Sum(won => won.Customer.Demand);
        double unit = total > 0 ? Math.Min(area / Math.PI / total, 26 * 26 / shown[0].Customer.Demand) : 0;
        foreach (var won in shown)
        {
            var (x, y) = _projection.Place(won.Customer.Position!.Value);
            double radius = Math.Max(1.2, Math.Sqrt(unit * won.Customer.Demand));
            string paint = won.MainSite is null ? "fill=\"none\" stroke=\"#5b6876\""
                : $"fill=\"{Shades[Math.Min(4, (int)(5 * won.Share))]}\"" + (radius > 5 ? " stroke=\"#fff\"" : "");
            string tooltip = shown.Length > MostTooltips ? ""
                : Tooltip(
                    $"{won.Customer.Name}: we win {Figures.Share(won.Share)} of {Figures.Grouped.Number(won.Customer.Demand)}");
            Draw($"""<circle cx="{x:F1}" cy="{y:F1}" r="{radius:F1}" {paint}>{tooltip}</circle>""");
        }
    }

    private void DrawScale()
    {
        double room = 140 / _projection.Scale, power = Math.Pow(10, Math.Floor(Math.Log10(room)));
        double length = power * (room >= 5 * power ? 5 : room >= 2 * power ? 2 : 1), y = _projection.Height - 8;
        double pixels = length * _projection.Scale;
        string text = Figures.Grouped.Number(length) + (_projection.IsOnGlobe ? " km" : "");
        Draw($"""<path d="M8 {y - 6}v6h{pixels:F1}v-6" fill="none" stroke="#5b6876"/>""");
        Draw($"""<text class="scale" x="{14 + pixels:F1}" y="{y}">{text}</text>""");
        _taken.Add((0, y - FontSize, pixels + 80, _projection.Height));
    }

    private void DrawSites()
    {
        var opened = _plan.Opened.ToHashSet();
        foreach (var site in _territory.Sites.Where(site => site.Owner == SiteOwner.Candidate && !opened.Contains(site)))
        {
            DrawSite(site, Marker(null) + Tooltip($"{site.Name}: not chosen"));
        }

        // The new sites are drawn last, to lie on top, and labelled first, to get the room.
        var ranked = LocationSummary.NewSites(_plan);
        SiteDemand[] present =
            [.. _plan.Sites.Where(won => !opened.Contains(won.Site)).OrderBy(won => (won.Site.Owner, -won.Demand))];
        foreach (var won in present.Concat(ranked))
        {
            int number = Array.IndexOf(ranked, won) + 1;
            string digits = number > 0 ? $"""<text class="number" y="4.5">{number}</text>""" : "";
            if (DrawSite(won.Site, Marker(won.Site.Owner) + digits + Tooltip($"{won.Site.Name}: {ShareOf(won)}")) is var (x, y))
            {
                _taken.Add((x - MarkerRadius, y - MarkerRadius, x + MarkerRadius, y + MarkerRadius));
            }
        }

        foreach (var won in ranked.Concat(present.Length <= 12 ? present : []).Where(won => won.Site.Position is not null))
        {
            DrawLabel(won);
        }
    }

    private (double X, double Y)? DrawSite(Site site, string markup)
    {
        if (site.Position is not { } position)
        {
            return null;
        }

        var (x, y) = _projection.Place(position);
        Draw($"""<g transform="translate({x:F1} {y:F1})"><g class="site">{markup}</g></g>""");
        return (x, y);
    }

    /// <summary>Takes the first free place around the marker. Where there is none, the table must do.</summary>
    private void DrawLabel(SiteDemand won)
    {
        string name = Page.Printable(won.Site.Name);
        name = new StringInfo(name) is { LengthInTextElements: > 22 } whole ? whole.SubstringByTextElements(0, 21) + "…" : name;
        var (x, y) = _projection.Place(won.Site.Position!.Value);
        foreach (string text in new[] { $"{name} {ShareOf(won)}", ShareOf(won) })
        {
            double half = 0.3 * FontSize * TextTable.Width(text), side = MarkerRadius + 3, rise = side + (FontSize / 2);
            (double X, double Y, string Anchor)[] places =
            [
                (side + half, 0, "start"), (-side - half, 0, "end"), (0, -rise, "middle"), (0, rise, "middle"),
                (half, -rise, "start"), (half, rise, "start"), (-half, -rise, "end"), (-half, rise, "end"),
            ];
            foreach (var (across, down, anchor) in places)
            {
                var (left, top) = (x + across - half, y + down - (FontSize / 2));
                var (right, bottom) = (left + (2 * half), top + FontSize);
                if (left >= 0 && right <= MapProjection.Width
                    && !_taken.Exists(box => left < box.Right && box.Left < right && top < box.Bottom && box.Top < bottom))
                {
                    _taken.Add((left, top, right, bottom));
                    double at = anchor == "start" ? left : anchor == "end" ? right : left + half;
                    Draw($"""<text class="label {LocationSummary.Owner(won.Site)}" x="{at:F1}" y="{bottom - 2:F1}" """);
                    Draw($"""text-anchor="{anchor}">{Page.Escape(text)}</text>""");
                    return;
                }
            }
        }
    }

    private void DrawKey()
    {
        void Entry(string markup, string text) =>
            Draw($"""<span><svg viewBox="-13 -13 26 26" aria-hidden="true">{markup}</svg>{text}</span>""");
        Draw($"""<p class="key">""");
        foreach (var (owner, text) in Enum.GetValues<SiteOwner>().Zip(["new site", "ours today", "rival"]))
        {
            if (_plan.Sites.Any(won => won.Site.Owner == owner))
            {
                Entry(Marker(owner), text);
            }
        }

        Entry(Marker(null), "not chosen");
        Draw($"""</p><p class="key"><span>Customers, by size of demand. We win:</span>""");
        for (int k = 0; k < Shades.Length; k++)
        {
            Entry($"""<circle r="10" fill="{Shades[k]}"/>""", $"{20 * k}–{20 * (k + 1)}%");
        }

        if (_plan.Customers.Any(won => won.MainSite is null))
        {
            Entry("""<circle r="9" fill="none" stroke="#5b6876"/>""", "out of reach");
        }

        Draw($"</p>");
    }

    private string ShareOf(SiteDemand won) => Figures.Share(LocationSummary.Share(won.Demand, _territory));

    private void Draw(FormattableString markup) => _svg.Append(markup.ToString(CultureInfo.InvariantCulture)).Append('\n');
}
