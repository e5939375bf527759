using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using Earshot.Host.Actions.Steps;

namespace Earshot.Host.Actions.Programs;

/// <summary>One run of a program, from its start to its end or its time limit.</summary>
internal static class ChildProcess
{
    /// <summary>How long its last output may take. The pipes stay open if it left a child in the background.</summary>
    private static readonly TimeSpan OutputGrace = TimeSpan.FromSeconds(0.5);

    /// <summary>Returns false if it had to be killed. Whatever goes wrong is logged, not thrown.</summary>
    public static async Task<bool> RunAsync(
        RunStep step, Recognition heard, ActionLog log, TimeProvider time, CancellationToken stop)
    {
        using var deadline = new CancellationTokenSource(step.TimeLimit, time);
        using var end = CancellationTokenSource.CreateLinkedTokenSource(deadline.Token, stop);
        using Process? process = Start(step, heard, log);
        if (process is null)
        {
            return true;
        }

        process.StandardInput.Close();
        Task output = Task.WhenAll(
            ProgramOutput.RelayAsync(process.StandardOutput, step.Program, log),
            ProgramOutput.RelayAsync(process.StandardError, step.Program, log));
        await process.WaitForExitAsync(end.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!process.HasExited)
        {
            string fate = $"{step.Program} {(Kill(process) ? "was" : "could not be")} killed";
            log.Fail(step.Place, stop.IsCancellationRequested
                ? $"{fate} at the end"
                : $"{fate} after {step.TimeLimit.TotalSeconds} s; if it needs longer, raise timeout_seconds");
            return false;
        }

        await output.WaitAsync(OutputGrace, time, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (process.ExitCode != 0)
        {
            log.Fail(step.Place, $"{step.Program} failed with exit code {process.ExitCode}; try it by hand");
        }

        return true;
    }

    private static Process? Start(RunStep step, Recognition heard, ActionLog log)
    {
        try
        {
            ProcessStartInfo start = step.StartInfoFor(heard);
            Array.ForEach(ServiceManager.Variables, name => start.Environment.Remove(name));
            return Process.Start(start);
        }
        catch (Exception fault) when (fault is Win32Exception or IOException or UnauthorizedAccessException)
        {
            string cause = fault is Win32Exception { NativeErrorCode: int errno }
                ? Marshal.GetPInvokeErrorMessage(errno)
                : fault.Message;
            log.Fail(
                step.Place,
                $"{step.Program} did not start ({cause}); check its mode, and that a script has a #! line and no CRLF");
            return null;
        }
    }

    /// <summary>False if some process of the tree belongs to another user, as under sudo.</summary>
    private static bool Kill(Process process)
    {
        try
        {
            process.Kill(entireProcessTree: true);
            return true;
        }
        catch (Exception fault) when (fault is AggregateException or Win32Exception or InvalidOperationException)
        {
            return false;
        }
    }
}
