using System.ComponentModel;
using System.Diagnostics;

namespace Earshot.Host.Benchmarking;

/// <summary>Times this program from its start to its exit, when it loads a model and finds nothing to hear.</summary>
internal static class StartUp
{
    private const int Runs = 11;
    private const int TimeLimitMs = 10_000;

    /// <summary>Null unless this is the published program, and it can start itself.</summary>
    public static double? MedianMs(string[] modelOptions)
    {
        if (!ThisProcess.IsNative || Environment.ProcessPath is not string program)
        {
            return null;
        }

        var start = new ProcessStartInfo(program, ["recognize", "-", .. modelOptions])
        {
            RedirectStandardInput = true,
            RedirectStandardError = true,
        };
        var runsNs = new Histogram();
        for (int run = 0; run < Runs; run++)
        {
            if (TimeNs(start) is not long ns)
            {
                return null;
            }

            runsNs.Add(ns);
        }

        return runsNs.Percentile(50, Clock.Millisecond);
    }

    private static long? TimeNs(ProcessStartInfo start)
    {
        try
        {
            long startNs = Clock.NowNs;
            using Process process = Process.Start(start)!;
            process.StandardInput.BaseStream.Write(WaveFile.Of([]));
            process.StandardInput.Close();
            if (!process.WaitForExit(TimeLimitMs))
            {
                process.Kill();
                return null;
            }

            return process.ExitCode == 0 ? Clock.NowNs - startNs : null;
        }
        catch (Exception fault) when (fault is Win32Exception or IOException)
        {
            return null;
        }
    }
}
