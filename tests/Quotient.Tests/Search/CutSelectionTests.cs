using Quotient.Convex;
using Quotient.Engine;
using Quotient.Search;

namespace Quotient.Tests.Search;

public class CutSelectionTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(1e6)]
    public void The_deepest_of_parallel_cuts_stays_in_any_units(double unit)
    {
        var domain = new Domain([0, 0], [1, unit], [false, false]);
        var separation = new Separation(domain, [null, null], [1, unit], [0, 0]);
        List<Row> rows =
        [
            Cut("needed", 1, 1, 1.99), Cut("shallow", 100, 101, 190), Cut("deep", 1, 1, 1.5), Cut("across", 1, 0, 0.9),
            Cut("touching", 0, 1, 1),
        ];

        CutSelection.KeepBest(rows, 1, separation);

        Assert.Equal(["needed", "deep", "across"], rows.Select(row => row.Source));

        Row Cut(string name, double a, double b, double side) => new(new LinearForm([0, 1], [a, b / unit], -side), name);
    }
}
