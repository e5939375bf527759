namespace Earshot.Tests.Unit.Robustness;

/// <summary>Runs either program from a shell, which can cap it and redirect it.</summary>
internal static class Confined
{
    /// <param name="script">It runs the program as <c>"$@"</c>.</param>
    /// <param name="program">Its name.</param>
    /// <param name="arguments">Its arguments.</param>
    public static Call Run(string script, string program, params string[] arguments)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It needs Linux.");
        string[] shell = ["env", "--default-signal", "bash", "-c", $"ulimit -c 0; {script}", "-"];

        // The runtime maps its own code through a file, which a cap on the size of files would hit first.
        return Call.Process([.. shell, .. Call.Built(program), .. arguments], ("DOTNET_EnableWriteXorExecute", "0"));
    }

    /// <summary>A call of each program that prints numbers.</summary>
    public static string[] PlainCallOf(string program) =>
        program == "earshot" ? ["recognize", "--threshold", "0.5", Inputs.DrivePath] : ["inspect", Inputs.ModelPath];
}
