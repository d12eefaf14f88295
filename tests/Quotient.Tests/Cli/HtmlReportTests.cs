using System.Text;
using System.Xml.Linq;
using Quotient.Cli;
using Quotient.Cli.Reports;

namespace Quotient.Tests.Cli;

public sealed class HtmlReportTests : IDisposable
{
    private const string Text = "var a binary; var b binary; maximize f: (3*a + b)/(1 + a + b); s.t. one: a + b <= 1;";
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();

    public void Dispose() => _folder.Delete(recursive: true);

    [Theory]
    [InlineData("--quiet")]
    [InlineData("--json")]
    public void The_page_holds_the_result_the_solution_and_a_chart(string option)
    {
        Assert.Equal(0, Invocation.Of(["solve", "-", option, "--report", In("r.html")], Text).Code);
        var page = Parse(File.ReadAllText(In("r.html")));
        Assert.Equal(["1.5", "1.5", "0%"], page.Descendants("dd").Take(3).Select(card => card.Value));
        Assert.Equal(["a binary 0 1 1", "b binary 0 1 0", "one  1 1"], Rows(page));
        Assert.Contains("at the root", page.Value);
        Assert.Contains("best solution was found after", page.Value);
        Assert.Contains("best value", Assert.Single(page.Descendants("figure")).Value);
        Assert.Equal(["r.html"], _folder.GetFiles().Select(file => file.Name));
    }

    [Theory]
    [InlineData("var x binary; maximize f: x; s.t. c: x >= 2;", false, "Infeasible")]
    [InlineData("var x >= 0; maximize f: x;", false, "Unbounded")]
    [InlineData("var x >= 0; maximize f: x/(1 + x);", false, "Not attained")]
    [InlineData("var x binary; minimize f: x;", false, "Optimal")]
    [InlineData(Text, true, "Interrupted")]
    public void Every_ending_has_a_page(string model, bool interrupted, string status)
    {
        Assert.Equal(0, Invocation.Of(["solve", "-", "--report", In("r.html")], model, interrupted).Code);
        Assert.Equal(status, Parse(File.ReadAllText(In("r.html"))).Descendants("strong").Single().Value);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1e-200)]
    [InlineData(1e200)]
    public void Names_stay_text_and_a_search_has_two_charts_at_any_scale(double scale)
    {
        const string Name = "</td><script>alert('&amp;')</script> \"抹茶\" 🍵";
        var model = new Model();
        model.Maximize(model.AddBinary(Name + "\0"), Name);
        var history = new History();
        history.Before(null).Report(new SolveProgress(TimeSpan.FromSeconds(1), 1, 2, scale, 3 * scale, "rounding"));
        var solution = new Solution(model, SolveStatus.Optimal, [1], 2 * scale, 2 * scale, 9, TimeSpan.FromSeconds(2));
        var page = Parse(ModelPage.Of(Name, model, solution, new Proof(solution, history, new SolveOptions())).ToString());
        Assert.Equal(Name, page.Descendants("h1").Single().Value);
        Assert.Equal(Name + "U+0000", page.Descendants("td").First().Value);
        Assert.Equal(2, page.Descendants("svg").Count());
    }

    [Theory]
    [InlineData("--quiet")]
    [InlineData("--frontier")]
    public void An_assortment_has_its_sales_and_its_frontier_whether_or_not_that_was_asked_for(string option)
    {
        // One segment of 12: tea alone earns 12·6/2, the other alone 12·4/2, and both 12·10/3.
        const string Name = "<img src=x> & 抹茶 {0}";
        var page = Assort($"product,price,all\n{Name},4,1\ntea,6,1\nsalt,0,1\n", option);
        Assert.Equal(
            [
                "tea 6.00 4.000 24.00", Name + " 4.00 4.000 16.00",
                "2 36.00 4.00 without " + Name, "3 30.00 10.00 with salt", "4 24.00 16.00", "all 12 66.7% 40.00",
                "0 0.00 ", "1 36.00 ", "2 40.00 chosen", "3 30.00 ",
            ],
            Rows(page).Select(row => row.StartsWith("4 ", StringComparison.Ordinal) ? row[..13] : row));
        var charts = page.Descendants("figure").Select(figure => figure.Element("svg")!).ToArray();
        Assert.Contains(Name, charts[0].Descendants("text").Select(text => text.Value));
        Assert.Contains("chosen", charts[1].Value);
        Assert.Contains("bound", charts[2].Value);
    }

    [Fact]
    public void A_long_list_is_cut_in_the_chart_and_whole_in_the_table()
    {
        string name = string.Concat(Enumerable.Repeat("🍵抹\uFFFF", 30));
        var page = Assort("product,price,all\n" + string.Concat(Enumerable.Range(10, 30).Select(k => $"{name}{k},5,1\n")), "-q");
        var labels = page.Descendants("svg").First().Descendants("text").Where(text => text.Value.Contains('…')).ToArray();
        Assert.Equal(25, labels.DistinctBy(label => label.Value).Count());
        Assert.Equal(30, page.Descendants("td").Count(cell => cell.Value.Length == name.Length + 2));
    }

    [Fact]
    public void A_managers_page_leads_with_the_decision_and_ends_with_the_search()
    {
        // Today salt earns 12·1000/2. Tea alone earns 12·6000/2, and with coffee 12·10000/3.
        var page = Assort(
            "product,price,kind,today,all\ntea,6000,hot,,1\ncoffee,4000,Hot,,1\nsalt,1000,,x,1\n",
            "--current", "today", "--per", "kind=1");
        Assert.Equal(
            "Add tea. Drop salt. Profit rises by 30,000.00 (500.0%), from 6,000.00 today to 36,000.00.",
            page.Descendants("main").Elements("p").First().Value);
        Assert.Equal(
            [
                "Add tea +6.000 +36,000.00", "Drop salt -6.000 -6,000.00", "salt 6.000 50% tea (50%)",
                "At most 1 product for each kind 1 of 1 4,000.00 with coffee",
                "hot +36,000.00 36,000.00 6.000 1 0", "(none) -6,000.00 0.00 0.000 0 1", "2 28,000.00 8,000.00 with salt",
            ],
            Rows(page).Take(7));
        Assert.Equal("How sure is this?", page.Descendants("h2").Last().Value);
        Assert.DoesNotContain("revenue", page.Value, StringComparison.OrdinalIgnoreCase);
    }

    [Fact]
    public void A_plan_that_is_not_proved_says_so_first_and_volunteers_no_solves()
    {
        var page = Assort("product,price,all\ntea,6,1\ncoffee,4,1\n", "--max-products", "1", "--time-limit", "0");
        Assert.StartsWith("Not proved best", page.Descendants("main").Elements("p").First().Value, StringComparison.Ordinal);
        Assert.Contains("At most 1 product 1 of 1 unknown", Rows(page));
    }

    [Theory]
    [InlineData(30, 30, 0)]
    [InlineData(31, 20, 11)]
    [InlineData(5000, 20, 1000)]
    public void A_long_table_is_folded_and_then_cut(int count, int open, int folded)
    {
        var page = new Page("", "");
        page.LongTable([new("n")], [.. Enumerable.Repeat<string[]>(["1"], count)], "rows");
        var html = Parse(page.ToString());
        Assert.Equal((open + folded, folded), (Rows(html).Count(), html.Descendants("details").Sum(fold => Rows(fold).Count())));
    }

    [Fact]
    public void An_empty_assortment_has_a_page() =>
        Assert.Contains("No product is offered", Assort("product,price,listing_cost,all\ntea,1,99,1\n", "-q").Value);

    [Fact]
    public void The_report_and_the_csv_cannot_share_a_file()
    {
        var run = Invocation.Of(["assort", "p.csv", "s.csv", "-o", In("r.html"), "--report", In("r.html")]);
        Assert.Equal(2, run.Code);
        Assert.Contains("would overwrite", run.Error);
    }

    [Fact]
    public void A_long_history_is_thinned_evenly_and_keeps_its_ends()
    {
        var history = new History();
        var recorder = history.Before(null);
        for (int k = 0; k < 50_000; k++)
        {
            recorder.Report(new SolveProgress(TimeSpan.FromSeconds(k), k, 1, k, 1e5, null));
        }

        var result = new Solution(new Model(), SolveStatus.TimeLimit, [], 7e4, 1e5, 1, TimeSpan.FromSeconds(5e4));
        var steps = history.EndingWith(result);
        Assert.InRange(steps.Count, 250, 1001);
        Assert.Equal((0, 49_999, 7e4), (steps[0].Objective, steps[^2].Objective, steps[^1].Objective));
        Assert.All(steps.Zip(steps.Skip(1), (a, b) => b.Elapsed - a.Elapsed), hole => Assert.InRange(hole.TotalSeconds, 0, 300));
    }

    [Theory]
    [InlineData("missing/r.html", "directory does not exist")]
    [InlineData("folder.html", "is a directory")]
    [InlineData("model.mod", "needs an .html file")]
    [InlineData("link.html", "would overwrite")]
    [InlineData("alias/link.html", "would overwrite")]
    public void A_bad_path_is_refused_before_the_solve(string name, string cause)
    {
        File.WriteAllText(In("model.mod"), Text);
        Directory.CreateDirectory(In("folder.html"));
        File.CreateSymbolicLink(In("link.html"), "model.mod");
        Directory.CreateSymbolicLink(In("alias"), _folder.FullName);
        var run = Invocation.Of(["solve", In("model.mod"), "--report", In(name)]);
        Assert.Equal((2, ""), (run.Code, run.Output));
        Assert.Contains(cause, run.Error);
        Assert.Equal(Text, File.ReadAllText(In("model.mod")));
    }

    [Fact]
    public void A_name_that_is_too_long_is_refused_before_the_solve() =>
        A_bad_path_is_refused_before_the_solve(new string('é', 126) + ".html", "too long");

    [Fact]
    public void A_bad_model_leaves_the_old_report()
    {
        File.WriteAllText(In("r.html"), "old");
        Assert.Equal(2, Invocation.Of(["solve", "-", "--report", In("r.html")], "var").Code);
        Assert.Equal("old", File.ReadAllText(Assert.Single(_folder.GetFiles()).FullName));
    }

    [Fact]
    public void A_folder_that_goes_during_the_solve_does_not_cost_the_result()
    {
        var folder = _folder.CreateSubdirectory("gone");
        using MemoryStream output = new(), error = new();
        Assert.Equal(2, Program.Run(["solve", "-", "--report", In("gone/r.html")], new Terminal(DeleteAndRead, output, error)));
        Assert.Contains("objective  1.5", Encoding.UTF8.GetString(output.ToArray()));
        Assert.Contains("r.html: cannot be written", Encoding.UTF8.GetString(error.ToArray()));

        Stream DeleteAndRead()
        {
            folder.Delete();
            return new MemoryStream(Encoding.UTF8.GetBytes(Text));
        }
    }

    /// <summary>Reads a page, and checks what holds of all: well formed, self-contained and with every chart drawn.</summary>
    private static XElement Parse(string html)
    {
        var page = XElement.Parse(html["<!DOCTYPE html>".Length..]);
        var attributes = page.Descendants().Attributes().ToLookup(item => item.Name.LocalName, item => item.Value);
        Assert.Empty(page.Descendants("script").Concat(page.Descendants("img")));
        Assert.Empty(attributes["src"].Concat(attributes["href"]));
        Assert.Distinct(attributes["id"]);
        Assert.Empty(attributes["clip-path"].Except(attributes["id"].Select(id => $"url(#{id})")));
        Assert.All(page.Descendants("svg"), chart => Assert.DoesNotMatch("NaN|Infinity|[Ee]xception", chart.ToString()));
        return page;
    }

    private static IEnumerable<string> Rows(XElement page) =>
        page.Descendants("tbody").Elements("tr").Select(row => string.Join(' ', row.Elements().Select(cell => cell.Value)));

    private XElement Assort(string products, params string[] options)
    {
        File.WriteAllText(In("p.csv"), products);
        File.WriteAllText(In("s.csv"), "segment,share\nall,12\n");
        var run = Invocation.Of(["assort", In("p.csv"), In("s.csv"), .. options, "--report", In("r.html")]);
        Assert.True(run.Code == 0, run.Error);
        return Parse(File.ReadAllText(In("r.html")));
    }

    private string In(string name) => Path.Combine(_folder.FullName, name);
}
