using System.CommandLine;
using System.CommandLine.Help;
using System.Reflection;
using System.Runtime.InteropServices;
using Quotient.Cli.Commands;

namespace Quotient.Cli;

/// <summary>Picks the command, and turns whatever goes wrong into a message and an exit code.</summary>
internal static class Program
{
    public const int Success = 0;
    public const int InternalFault = 1;
    public const int BadInput = 2;

    /// <summary>What shells report for Ctrl-C. Only a command that has no result to give uses it.</summary>
    public const int Interrupted = 130;

    /// <summary>SIGXFSZ, which by default ends the process in the middle of a write that passes <c>ulimit -f</c>.</summary>
    private const PosixSignal FileSizeSignal = (PosixSignal)25;

    public static int Run(string[] arguments, Terminal terminal)
    {
        try
        {
            // Modelling tools ask for the version before every solve, so it does not wait for a parser.
            int code = arguments is ["-v" or "--version"] ? ShowVersion(terminal)
                : AmplMode.IsAsked(arguments) ? AmplMode.Run(arguments, terminal)
                : Dispatch(arguments, terminal);
            terminal.Out.Flush();
            return code;
        }
        catch (ModelException fault)
        {
            terminal.Log(fault.Message);
            return BadInput;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            terminal.Log($"quotient: {fault.Message}\nCheck the path, its permissions and the free space.");
            return BadInput;
        }
        catch (ArgumentOutOfRangeException fault) when (fault.Message.Contains("file length", StringComparison.Ordinal))
        {
            terminal.Log("quotient: the standard output would pass the limit on a file's size\nRaise the limit, or use a pipe.");
            return BadInput;
        }
        catch (Exception fault) when (fault.GetBaseException() is DllNotFoundException missing)
        {
            terminal.Log($"quotient: {missing.Message}");
            return InternalFault;
        }
        catch (Exception fault) when (fault.GetBaseException() is OutOfMemoryException)
        {
            terminal.Log("quotient: out of memory\nAllow more memory, set --node-limit, or use a smaller model.");
            return InternalFault;
        }
        catch (Exception fault)
        {
            var cause = fault.GetBaseException();
            terminal.Log($"quotient: internal fault: {cause.Message} ({cause.GetType().Name})");
            terminal.Log(Environment.GetEnvironmentVariable("QUOTIENT_TRACE") == "1"
                ? fault.ToString()
                : "Please report it with the model. QUOTIENT_TRACE=1 shows where it happened.");
            return InternalFault;
        }
    }

    private static int Main(string[] arguments)
    {
        var terminal = Terminal.OfProcess();
        WarmUp.Begin(arguments, terminal);

        // Never disposed, since the signal is handled on another thread and may still be on its way.
        var tooLarge = OperatingSystem.IsWindows() ? null
            : PosixSignalRegistration.Create(FileSizeSignal, signal => signal.Cancel = true);
        int code = Run(arguments, terminal);
        terminal.Restore();
        GC.KeepAlive(tooLarge);
        return code;
    }

    private static int Dispatch(string[] arguments, Terminal terminal)
    {
        var version = new Option<bool>("--version", "-v") { Description = "Show the version" };
        var root = new Command("quotient", "A global solver for fractional programs.")
        {
            new HelpOption { Recursive = true },
            version,
            new SolveCommand(terminal),
        };

        // A small solve takes little longer than building the other commands would.
        if (arguments is not ["solve", ..])
        {
            AddOtherCommands(root, terminal);
        }

        root.SetAction(result =>
            result.GetValue(version) ? ShowVersion(terminal) : Refuse("a command is needed", root, terminal));

        // Without response files, a model's name may begin with '@'.
        var parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0 && parsed.Action is not HelpAction)
        {
            return Refuse(Usage.Explain(parsed), parsed.CommandResult.Command, terminal);
        }

        int code = parsed.Invoke(new InvocationConfiguration { Output = terminal.Out, EnableDefaultExceptionHandler = false });
        if (parsed.Action is HelpAction)
        {
            Examples.Write(parsed.CommandResult.Command, terminal.Out);
        }

        return code;
    }

    private static void AddOtherCommands(Command root, Terminal terminal)
    {
        root.Add(new AssortCommand(terminal));
        root.Add(new LocateCommand(terminal));
        root.Add(new PriceCommand(terminal));
        root.Add(new BoundCommand(terminal));
        root.Add(new CompareCommand(terminal));
        root.Add(new ExportCommand(terminal));
        root.Add(new GenerateCommand(terminal));
    }

    private static int ShowVersion(Terminal terminal)
    {
        var version = typeof(Program).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!;
        terminal.Out.WriteLine($"quotient {version.InformationalVersion}");
        return Success;
    }

    private static int Refuse(string cause, Command command, Terminal terminal)
    {
        terminal.Log($"quotient: {cause}\nRun '{Usage.PathOf(command)} --help' for the usage.");
        return BadInput;
    }
}
