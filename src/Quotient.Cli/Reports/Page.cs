using System.Net;
using System.Text;
using Quotient.Cli.Output;

namespace Quotient.Cli.Reports;

/// <summary>A column of a table. Numbers are set flush right.</summary>
internal sealed record Column(string Heading, bool IsNumber = true);

/// <summary>Builds an HTML page that needs no other file and no script. Every string given to it is text, never markup.</summary>
internal sealed class Page
{
    /// <summary>A long table shows so many rows, and holds so many more in a fold.</summary>
    private const int OpenRows = 20, FoldedRows = 1000;

    /// <summary>Text this short is not wrapped, and so claims no room on a narrow page beyond its own.</summary>
    private const int ShortText = 10;

    private readonly StringBuilder _html = new();
    private int _charts;

    public Page(string title, string subtitle)
    {
        using var style = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream("report.css")!);
        Line($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8"/>
            <meta name="viewport" content="width=device-width, initial-scale=1"/>
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'"/>
            <title>{Escape(title)} – Quotient</title>
            <style>
            {style.ReadToEnd()}</style>
            </head>
            <body><main>
            <header><p class="brand">Quotient</p><h1>{Escape(title)}</h1><p>{Escape(subtitle)}</p></header>
            """);
    }

    /// <summary>Text as a terminal shows it, without what XML forbids: non-characters and halves of surrogate pairs.</summary>
    public static string Printable(string text) => string.Concat(
        TextTable.Printable(text).EnumerateRunes().Select(rune => rune.Value is 0xFFFE or 0xFFFF ? Rune.ReplacementChar : rune));

    public static string Escape(string text) => WebUtility.HtmlEncode(Printable(text));

    public void Status(string name, string meaning, bool isProved) =>
        Line($"""<p class="status {(isProved ? "proved" : "open")}"><strong>{Escape(name)}</strong> {Escape(meaning)}</p>""");

    /// <summary>The decision in a sentence or two, for a reader who reads no further.</summary>
    public void Lead(string text) => Line($"""<p class="lead">{Escape(text)}</p>""");

    /// <summary>The headline numbers. Those without a value are left out.</summary>
    public void Cards(params (string Label, string? Value)[] cards)
    {
        Line("""<dl class="cards">""");
        foreach (var (label, value) in cards.Where(card => card.Value is not null))
        {
            Line($"<div><dt>{Escape(label)}</dt><dd>{Escape(value!)}</dd></div>");
        }

        Line("</dl>");
    }

    public void Heading(string text) => Line($"<h2>{Escape(text)}</h2>");

    public void Paragraph(string text) => Line($"<p>{Escape(text)}</p>");

    public void List(IEnumerable<string> items) =>
        Line($"<ul>{string.Concat(items.Select(item => $"<li>{Escape(item)}</li>"))}</ul>");

    /// <summary>Charts side by side, as far as the window allows.</summary>
    public void Charts(params Chart[] charts)
    {
        Line("""<div class="charts">""");
        foreach (var chart in charts)
        {
            Line($"""<figure class="{(chart.Width == Chart.Wide ? "wide" : "half")}">""");
            Line($"<figcaption>{Escape(chart.Caption)}</figcaption>");
            Line(chart.ToSvg($"chart{++_charts}", Escape(chart.Caption)));
            if (chart is { Width: Chart.Wide, HasNarrowForm: true })
            {
                Line(chart.ToSvg($"chart{++_charts}", Escape(chart.Caption), isNarrow: true));
            }

            Line("</figure>");
        }

        Line("</div>");
    }

    public void Map(SiteMap map) =>
        Line($"""<figure class="map"><figcaption>{Escape(map.Caption)}</figcaption>{map}</figure>""");

    public void Table(Column[] columns, IEnumerable<string[]> rows, string[]? total = null)
    {
        // A narrow page sets a last column of prose under its row, if the other cells then fit on a line.
        bool hasNotes = columns is [{ IsNumber: false }, { IsNumber: true }, { IsNumber: true }, { IsNumber: false }];
        Line($"""<div class="table" tabindex="0"><table{(hasNotes ? " class=\"noted\"" : "")}>""");
        Line($"<thead>{Row("th", [.. columns.Select(column => column.Heading)])}</thead><tbody>");
        foreach (string[] row in rows)
        {
            Line(Row("td", row));
        }

        Line($"</tbody>{(total is null ? "" : $"<tfoot>{Row("td", total)}</tfoot>")}</table></div>");

        string Row(string tag, string[] cells) => "<tr>" + string.Concat(cells.Select((cell, k) =>
            $"<{tag}{Class(columns[k], cell)}>{Escape(cell)}</{tag}>")) + "</tr>";

        static string Class(Column column, string cell) =>
            column.IsNumber ? "" : cell.Length <= ShortText ? " class=\"word\"" : " class=\"text\"";
    }

    /// <summary>
    /// A table of any length, with the rows that matter most first. Those show, the next are folded, and the last are only
    /// counted. The total is that of all rows, and <paramref name="plural"/> says what they are, as in "products".
    /// </summary>
    public void LongTable(Column[] columns, IReadOnlyList<string[]> rows, string plural, string[]? total = null)
    {
        // A fold for a few rows would save nothing.
        int open = rows.Count <= OpenRows + (OpenRows / 2) ? rows.Count : OpenRows, rest = rows.Count - open;
        Table(columns, rows.Take(open), total);
        if (rest > 0)
        {
            string more = $"{Figures.Grouped.Count(rest)} more {plural}";
            string summary = rest <= FoldedRows ? more : $"The next {Figures.Grouped.Count(FoldedRows)} of {more}";
            FoldedTable(summary, columns, rows.Skip(open).Take(FoldedRows));
        }
    }

    /// <summary>A table that stays shut until the reader opens it.</summary>
    public void FoldedTable(string summary, Column[] columns, IEnumerable<string[]> rows)
    {
        Line($"<details><summary>{Escape(summary)}</summary>");
        Table(columns, rows);
        Line("</details>");
    }

    public override string ToString() => _html + "</main></body>\n</html>\n";

    private void Line(string markup) => _html.Append(markup).Append('\n');
}
