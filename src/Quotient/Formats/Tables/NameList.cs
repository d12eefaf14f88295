namespace Quotient.Formats.Tables;

/// <summary>Names that the cells of another table refer to. Letter case counts only to choose an exact match.</summary>
internal sealed class NameList
{
    private readonly string kind, file;
    private readonly string[] names;
    private readonly Dictionary<string, int> exact = [], loose = new(StringComparer.OrdinalIgnoreCase);

    /// <param name="kind">What a name stands for, such as "product".</param>
    /// <param name="file">The file that lists them.</param>
    /// <param name="names">One that is repeated has its first place.</param>
    public NameList(string kind, string file, IEnumerable<string> names)
    {
        (this.kind, this.file, this.names) = (kind, file, [.. names]);
        foreach (var (place, name) in this.names.Index())
        {
            if (exact.TryAdd(name, place) && !loose.TryAdd(name, place))
            {
                loose[name] = -1;
            }
        }
    }

    public int Count => names.Length;

    public string this[int place] => names[place];

    /// <summary>The place of a name, or -1.</summary>
    public int Find(string name) => exact.TryGetValue(name, out int place) ? place : loose.GetValueOrDefault(name, -1);

    /// <summary>The place of the name in a cell. An unknown one is a fault.</summary>
    public int Find(Table table, int row, int column)
    {
        string name = table.Text(row, column);
        return Find(name) is >= 0 and int place ? place : throw table.Fault(
            row, column, name == "" ? $"the row names no {kind}" : $"{file} has no {kind} {Table.Quote(name)}",
            $"{Spelling.Suggest(name, names)}Name a {kind} of {file}, or add this one there.");
    }
}
