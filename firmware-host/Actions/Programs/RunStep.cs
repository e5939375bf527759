using System.Diagnostics;
using Earshot.Host.Actions.Steps;
using Earshot.Host.Toml;
using Earshot.Text;

namespace Earshot.Host.Actions.Programs;

/// <summary>An action that runs a program.</summary>
/// <param name="Program">A name to find on PATH, or a path from the configuration's folder. Never a template.</param>
/// <param name="Arguments">A <see cref="Template"/> for each.</param>
/// <param name="TimeLimit">After this it is killed.</param>
internal sealed record RunStep(string Program, string[] Arguments, TimeSpan TimeLimit, Place Place) : Step(Place)
{
    /// <summary>Enough for a script to start on a small board and make a request. Its queue waits as long.</summary>
    private const double DefaultTimeLimitSeconds = 10;

    private const UnixFileMode Executable =
        UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    protected override IEnumerable<string> Templates => Arguments;

    private string Folder => Path.GetDirectoryName(Path.GetFullPath(Place.File))!;

    private bool IsPath => Program.Contains('/', StringComparison.Ordinal);

    /// <summary>Null if no program is named.</summary>
    public static RunStep? Read(TomlTable table)
    {
        double seconds = table.Number("timeout_seconds", 0.1, TimeSpan.SecondsPerDay) ?? DefaultTimeLimitSeconds;
        const string Expected = "the program and each argument as a list, as in [\"aplay\", \"ding.wav\"]";
        if (table.Texts("run", Expected) is not [string program, .. string[] arguments])
        {
            return null;
        }

        if (string.IsNullOrWhiteSpace(program) || program.Contains('{', StringComparison.Ordinal))
        {
            table.Refuse("run", "the program's name is empty or has a placeholder; put those only in its arguments");
        }

        if (arguments.Append(program).Any(text => text.Contains('\0', StringComparison.Ordinal)))
        {
            table.Refuse("run", "a program cannot be given a NUL character; take it out");
        }

        table.CheckPath("run", program);
        Template.Check(table, "run", string.Join(' ', arguments));
        return new RunStep(
            program.Trim().Replace('\\', '/'), arguments, TimeSpan.FromSeconds(seconds), table.PlaceOf("run"));
    }

    /// <exception cref="InputException">With a line for each program that cannot be run.</exception>
    public static void CheckInstalled(IEnumerable<RunStep> steps)
    {
        var faults = new Faults();
        foreach (RunStep step in steps.Where(step => step.Locate() is null))
        {
            faults.Add(step.Place, step.ExplainAbsence());
        }

        faults.ThrowIfAny();
    }

    public override string Describe(Recognition heard) =>
        $"run [{string.Join(", ", ArgumentsFor(heard).Prepend(Program).Select(Quoted))}]";

    /// <summary>All three streams are pipes, so that the program can touch neither the audio nor the results.</summary>
    /// <exception cref="FileNotFoundException">The program has gone since it was checked.</exception>
    public ProcessStartInfo StartInfoFor(Recognition heard) =>
        new(Locate() ?? throw new FileNotFoundException("it is gone"), ArgumentsFor(heard))
        {
            WorkingDirectory = Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

    private static string Quoted(string text) => $"\"{JsonText.Escape(text)}\"";

    private IEnumerable<string> ArgumentsFor(Recognition heard) => Arguments.Select(text => Template.Fill(text, heard));

    // Process would look beside earshot and in the current folder before PATH.
    private string? Locate() =>
        (IsPath ? [""] : Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator) ?? [])
        .Select(folder => Path.Combine(Folder, folder, Program))
        .FirstOrDefault(path =>
            File.Exists(path) && (OperatingSystem.IsWindows() || (File.GetUnixFileMode(path) & Executable) != 0));

    private string ExplainAbsence() => (File.Exists(Path.Combine(Folder, Program)), IsPath) switch
    {
        (true, true) => $"{Program} is not executable; run chmod +x on it",
        (true, false) => $"there is no program {Program} on PATH; for the file in this folder, write ./{Program}",
        _ when Program.Contains(' ', StringComparison.Ordinal) =>
            "no program has this name with a space in it; make each argument an item of the list, as there is no shell",
        (_, true) => $"there is no file {Program}; check the path, which starts from this file's folder",
        _ => $"there is no program {Program} on PATH; install it, or give its path",
    };
}
