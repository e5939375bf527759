using System.ComponentModel;
using System.Diagnostics;

namespace Earshot.Host.Benchmarking;

/// <summary>Times this program from its start to its exit, when it loads a model and finds nothing to hear.</summary>
internal static class StartUp
{
    private const int Runs = 11;
    private const int TimeLimitMs = 10_000;

    /// <summary>A WAV file of 16 kHz mono with no samples.</summary>
    private static ReadOnlySpan<byte> EmptyWave =>
    [
        0x52, 0x49, 0x46, 0x46, 36, 0, 0, 0, 0x57, 0x41, 0x56, 0x45,
        0x66, 0x6D, 0x74, 0x20, 16, 0, 0, 0, 1, 0, 1, 0, 0x80, 0x3E, 0, 0, 0, 0x7D, 0, 0, 2, 0, 16, 0,
        0x64, 0x61, 0x74, 0x61, 0, 0, 0, 0,
    ];

    /// <summary>Null unless this is the published program, and it can start itself.</summary>
    public static double? MedianMs(string? modelPath)
    {
        if (!ThisProcess.IsNative || Environment.ProcessPath is not string program)
        {
            return null;
        }

        string[] arguments = modelPath is null ? ["recognize", "-"] : ["recognize", "-", "--model", modelPath];
        var start = new ProcessStartInfo(program, arguments)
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
            process.StandardInput.BaseStream.Write(EmptyWave);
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
