using System.Runtime.InteropServices;

namespace Quotient.Convex;

/// <summary>What a call to HiGHS returns.</summary>
internal enum HighsStatus
{
    Error = -1,
    Ok = 0,
    Warning = 1,
}

/// <summary>How a run of HiGHS ended. Any other value counts as a failure.</summary>
internal enum HighsModelStatus
{
    NotSet = 0,
    Empty = 6,
    Optimal = 7,
    Infeasible = 8,
    Unbounded = 10,
    ObjectiveBound = 11,
    Interrupted = 17,
}

/// <summary>The C interface of HiGHS 1.12, whose integers have 32 bits. An empty span may stand for a null pointer.</summary>
internal static unsafe partial class HighsApi
{
    public const int SimplexInterruptCallback = 1;

    private const string Library = "highs";

    static HighsApi() => NativeLibrary.SetDllImportResolver(typeof(HighsApi).Assembly, HighsLoader.Load);

    /// <summary>Throws if HiGHS refused a call.</summary>
    public static void Check(HighsStatus status, string subject)
    {
        if (status == HighsStatus.Error)
        {
            throw new InvalidOperationException($"HiGHS refused {subject}.");
        }
    }

    [LibraryImport(Library, EntryPoint = "Highs_create")]
    public static partial HighsHandle Create();

    [LibraryImport(Library, EntryPoint = "Highs_destroy")]
    public static partial void Destroy(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_setBoolOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial HighsStatus SetBoolOption(HighsHandle highs, string option, int value);

    [LibraryImport(Library, EntryPoint = "Highs_setIntOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial HighsStatus SetIntOption(HighsHandle highs, string option, int value);

    [LibraryImport(Library, EntryPoint = "Highs_setDoubleOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial HighsStatus SetDoubleOption(HighsHandle highs, string option, double value);

    [LibraryImport(Library, EntryPoint = "Highs_setStringOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial HighsStatus SetStringOption(HighsHandle highs, string option, string value);

    [LibraryImport(Library, EntryPoint = "Highs_getIntInfoValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial HighsStatus GetIntInfo(HighsHandle highs, string info, out int value);

    [LibraryImport(Library, EntryPoint = "Highs_readModel", StringMarshalling = StringMarshalling.Utf8)]
    public static partial HighsStatus ReadModel(HighsHandle highs, string file);

    [LibraryImport(Library, EntryPoint = "Highs_clearModel")]
    public static partial HighsStatus ClearModel(HighsHandle highs);

    [LibraryImport(Library, EntryPoint = "Highs_clearSolver")]
    public static partial HighsStatus ClearSolver(HighsHandle highs);

    [LibraryImport(Library, EntryPoint = "Highs_run")]
    public static partial HighsStatus Run(HighsHandle highs);

    [LibraryImport(Library, EntryPoint = "Highs_getModelStatus")]
    public static partial HighsModelStatus GetModelStatus(HighsHandle highs);

    [LibraryImport(Library, EntryPoint = "Highs_getObjectiveValue")]
    public static partial double GetObjectiveValue(HighsHandle highs);

    [LibraryImport(Library, EntryPoint = "Highs_addCols")]
    public static partial HighsStatus AddColumns(
        HighsHandle highs, int count, ReadOnlySpan<double> costs, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper,
        int entries, ReadOnlySpan<int> starts, ReadOnlySpan<int> rows, ReadOnlySpan<double> values);

    [LibraryImport(Library, EntryPoint = "Highs_addRows")]
    public static partial HighsStatus AddRows(
        HighsHandle highs, int count, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper,
        int entries, ReadOnlySpan<int> starts, ReadOnlySpan<int> columns, ReadOnlySpan<double> values);

    [LibraryImport(Library, EntryPoint = "Highs_deleteRowsByMask")]
    public static partial HighsStatus DeleteRows(HighsHandle highs, Span<int> mask);

    [LibraryImport(Library, EntryPoint = "Highs_changeColBounds")]
    public static partial HighsStatus ChangeColumnBounds(HighsHandle highs, int column, double lower, double upper);

    [LibraryImport(Library, EntryPoint = "Highs_changeRowBounds")]
    public static partial HighsStatus ChangeRowBounds(HighsHandle highs, int row, double lower, double upper);

    [LibraryImport(Library, EntryPoint = "Highs_changeColsCostByRange")]
    public static partial HighsStatus ChangeCosts(HighsHandle highs, int first, int last, ReadOnlySpan<double> costs);

    [LibraryImport(Library, EntryPoint = "Highs_getSolution")]
    public static partial HighsStatus GetSolution(
        HighsHandle highs, Span<double> columnValues, Span<double> columnDuals, Span<double> rowValues, Span<double> rowDuals);

    [LibraryImport(Library, EntryPoint = "Highs_getDualRay")]
    public static partial HighsStatus GetDualRay(HighsHandle highs, out int found, Span<double> ray);

    [LibraryImport(Library, EntryPoint = "Highs_getBasis")]
    public static partial HighsStatus GetBasis(HighsHandle highs, Span<int> columns, Span<int> rows);

    [LibraryImport(Library, EntryPoint = "Highs_getBasicVariables")]
    public static partial HighsStatus GetBasicVariables(HighsHandle highs, Span<int> variables);

    [LibraryImport(Library, EntryPoint = "Highs_getBasisInverseRow")]
    public static partial HighsStatus GetBasisInverseRow(
        HighsHandle highs, int row, Span<double> values, int* count, int* places);

    [LibraryImport(Library, EntryPoint = "Highs_setBasis")]
    public static partial HighsStatus SetBasis(HighsHandle highs, ReadOnlySpan<int> columns, ReadOnlySpan<int> rows);

    [LibraryImport(Library, EntryPoint = "Highs_setCallback")]
    public static partial HighsStatus SetCallback(
        HighsHandle highs, delegate* unmanaged[Cdecl]<int, byte*, void*, int*, void*, void> callback, void* state);

    [LibraryImport(Library, EntryPoint = "Highs_startCallback")]
    public static partial HighsStatus StartCallback(HighsHandle highs, int kind);

    [LibraryImport(Library, EntryPoint = "Highs_stopCallback")]
    public static partial HighsStatus StopCallback(HighsHandle highs, int kind);
}
