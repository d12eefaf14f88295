using System.IO.Compression;
using System.Text;
using System.Text.Json;
using System.Xml.Linq;

namespace Quotient.Tests.Packages;

public class PackageTests(PackageFeed feed) : IClassFixture<PackageFeed>
{
    /// <summary>
    /// Of the vertices (0, 0), (4, 0), (3, 1) and (0, 2) the last is best, with 10/3. A chain of 3,000 other variables and rows
    /// makes the linear program large enough to go to HiGHS.
    /// </summary>
    private static readonly string Ratio = """
        var x >= 0;
        var y >= 0;
        maximize ratio: (2 * x + 5 * y) / (x + y + 1);
        s.t. a: x + y <= 4;
        s.t. b: x + 3 * y <= 6;
        var z0 >= 0, <= 1;
        """ + string.Concat(
            Enumerable.Range(1, 3000).Select(k => $"var z{k} >= 0, <= 1; s.t. r{k}: 1 <= z{k - 1} + 2*z{k} <= 2;\n"));

    private static readonly string[] Highs =
    [
        "runtimes/linux-arm64/native/libhighs.so",
        "runtimes/linux-x64/native/libhighs.so",
        "runtimes/osx-arm64/native/libhighs.dylib",
        "runtimes/osx-x64/native/libhighs.dylib",
        "runtimes/win-x64/native/highs.dll",
    ];

    [Fact]
    public void Packing_gives_the_library_and_a_tool_under_40_MB()
    {
        Assert.Equal([feed.FileOf("Quotient"), feed.FileOf("Quotient.Cli")], Directory.GetFiles(feed.PathOf("feed")).Order());
        Assert.InRange(new FileInfo(feed.FileOf("Quotient.Cli")).Length, 1, 40_000_000);
    }

    [Theory]
    [InlineData("Quotient", "")]
    [InlineData("Quotient.Cli", "tools/net10.0/any/")]
    public void A_package_holds_its_notices_and_HiGHS_for_five_platforms(string package, string folder)
    {
        using var archive = feed.Open(package);
        var names = archive.Entries.Select(entry => entry.FullName).ToHashSet();
        Assert.Equal(Highs.Select(file => folder + file), names.Where(name => name.Contains("highs")).Order());
        Assert.Superset(new HashSet<string> { "README.md", "LICENSE", "THIRD-PARTY-NOTICES.md" }, names);
    }

    [Fact]
    public void The_library_holds_both_assemblies_with_their_docs_and_does_not_depend_on_OR_Tools()
    {
        using var archive = feed.Open("Quotient");
        Assert.Equal(
            ["Quotient.Convex.dll", "Quotient.Convex.xml", "Quotient.dll", "Quotient.xml"],
            archive.Entries.Where(entry => entry.FullName.StartsWith("lib/", StringComparison.Ordinal))
                .Select(entry => entry.Name).Order());
        var dependencies = XDocument.Parse(Text(archive.GetEntry("Quotient.nuspec"))).Descendants()
            .Where(element => element.Name.LocalName == "dependency").Select(element => element.Attribute("id").Value);
        Assert.All(dependencies, name => Assert.DoesNotMatch("Quotient|OrTools|Analyzers", name));
    }

    [Fact]
    public void The_notices_name_every_library_in_the_tool()
    {
        using var archive = feed.Open("Quotient.Cli");
        string notices = Text(archive.GetEntry("THIRD-PARTY-NOTICES.md"));
        using var manifest = JsonDocument.Parse(Text(archive.GetEntry("tools/net10.0/any/Quotient.Cli.deps.json")));
        string[] packages =
        [
            .. from library in manifest.RootElement.GetProperty("libraries").EnumerateObject()
               where library.Value.GetProperty("type").GetString() == "package"
               select library.Name.Split('/')[0],
        ];
        Assert.NotEmpty(packages);
        Assert.All(packages, name => Assert.Contains($"| {name} |", notices));
    }

    [Theory]
    [InlineData("Quotient")]
    [InlineData("Quotient.Cli")]
    public void A_package_holds_no_path_of_the_build(string package)
    {
        using var archive = feed.Open(package);

        // Without its zeros, UTF-16 text reads like the rest.
        Assert.DoesNotContain(archive.Entries, entry => Text(entry).Replace("\0", "").Contains(feed.FolderName));
    }

    [Fact]
    public void A_program_that_references_the_library_solves_a_model_with_the_packaged_HiGHS()
    {
        Directory.CreateDirectory(feed.PathOf("program"));
        File.WriteAllText(feed.PathOf("program", "ratio.mod"), Ratio);
        File.WriteAllText(feed.PathOf("program", "program.csproj"), $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <InvariantGlobalization>true</InvariantGlobalization>
                <UseAppHost>false</UseAppHost>
                <RestorePackagesPath>../restored</RestorePackagesPath>
              </PropertyGroup>
              <ItemGroup>
                <PackageReference Include="Quotient" Version="{feed.Version}" />
              </ItemGroup>
            </Project>
            """);
        File.WriteAllText(feed.PathOf("program", "Program.cs"), """
            var solution = Quotient.ModelFile.Read("ratio.mod").Solve();
            System.Console.Write($"{solution.Status} {solution.Objective:F4}");
            """);
        feed.Dotnet("program", "build", "-o", "built", "--disable-build-servers");
        Assert.Equal("Optimal 3.3333", feed.Dotnet("program", "built/program.dll"));

        DeleteHighs(feed.PathOf("program", "built"));
        Assert.Contains("cannot load HiGHS", feed.Run("dotnet", "program", "built/program.dll").Error);
    }

    [Fact]
    public void The_installed_tool_solves_a_model_with_the_packaged_HiGHS()
    {
        feed.Dotnet("", "tool", "install", "Quotient.Cli", "--version", feed.Version, "--tool-path", "tool");
        string quotient = feed.PathOf("tool", OperatingSystem.IsWindows() ? "quotient.exe" : "quotient");
        Assert.Equal((0, $"quotient {feed.Version}\n", ""), feed.Run(quotient, "", "-v"));

        File.WriteAllText(feed.PathOf("ratio.mod"), Ratio);
        var (code, output, error) = feed.Run(quotient, "", "solve", "ratio.mod", "--json", "--quiet");
        Assert.Equal((0, ""), (code, error));
        using var result = JsonDocument.Parse(output);
        Assert.Equal("optimal", result.RootElement.GetProperty("status").GetString());
        Assert.Equal(10.0 / 3, result.RootElement.GetProperty("objective").GetDouble(), 1e-6);

        DeleteHighs(feed.PathOf("tool"));
        (code, output, error) = feed.Run(quotient, "", "solve", "ratio.mod", "--json", "--quiet");
        Assert.Equal((1, ""), (code, output));
        Assert.StartsWith("quotient: cannot load HiGHS", error);
    }

    /// <summary>A solve that then fails has been using the package's own copy.</summary>
    private static void DeleteHighs(string folder)
    {
        foreach (string file in Directory.GetFiles(folder, "*highs.*", SearchOption.AllDirectories))
        {
            File.Delete(file);
        }
    }

    private static string Text(ZipArchiveEntry entry)
    {
        using var reader = new StreamReader(entry.Open(), Encoding.Latin1, detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd();
    }
}
