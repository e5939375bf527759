using System.Text.Json;
using Earshot.Decoding;
using Earshot.FixedPoint;
using Earshot.Text;

namespace Earshot.Host.Benchmarking;

/// <summary>The figures as one line for programs. The fields' names are kept for good.</summary>
internal static class JsonReport
{
    /// <summary>In the order of <see cref="Stage"/>.</summary>
    private static readonly string[] StageNames =
        ["frontEnd", "noiseFollower", "endpointer", "compensation", "scoring", "background", "search", "critic"];

    public static string Of(Figures figures) => JsonText.OfObject(json =>
    {
        WriteSetting(json, figures);
        WriteSpeed(json, figures);
        if (figures.Echo is (_, double removedDb))
        {
            Write(json, "echoRemovedDb", removedDb);
        }

        Write(json, "delayMs", figures.Hops.DelayMs);
        Write(json, "waitingMs", figures.Hops.WaitingMs);
        Write(json, "computingMs", figures.Hops.ComputingMs);
        Write(json, "computingPercentOfUtterance", figures.Hops.PercentOfUtterance);
        Write(json, "computingPercentOfSpeech", figures.Hops.PercentOfSpeech);
        Write(json, "startupMs", figures.StartUpMs);
        Write(json, "peakMemoryBytes", figures.PeakMemoryBytes);
        Write(json, "allocatedBytesPerFrame", figures.Hops.BytesPerFrame);
        Write(json, "allocatedBytesPerResult", figures.Hops.BytesPerResult, digits: 0);
        json.WriteString("checksum", figures.Results.Checksum);
    });

    private static void WriteSetting(Utf8JsonWriter json, Figures figures)
    {
        json.WriteString("processor", Machine.Processor());
        json.WriteString("architecture", Machine.Architecture);
        Write(json, "cores", Environment.ProcessorCount);
        json.WriteString("vectors", Simd.Name);
        json.WriteBoolean("native", ThisProcess.IsNative);
        json.WriteString("model", figures.ModelPath);
        json.WriteString("file", figures.AudioPath);
        Write(json, "audioSeconds", figures.Results.Seconds);
        Write(json, "utterances", figures.Results.Utterances);
        Write(json, "commands", figures.Results.Commands);
        Write(json, "passes", figures.Passes);
    }

    private static void WriteSpeed(Utf8JsonWriter json, Figures figures)
    {
        Write(json, "realTimeFactor", figures.RealTimeFactor, digits: 7);
        json.WriteStartObject("frameUs");
        Write(json, "mean", figures.FrameUs);
        Write(json, "median", figures.Hops.FrameUs.Median);
        Write(json, "p99", figures.Hops.FrameP99Us);
        Write(json, "worst", figures.Hops.FrameUs.Worst);
        json.WriteEndObject();
        json.WriteStartObject("stageUsPerFrame");
        if (figures.Echo is (double echoUs, _))
        {
            Write(json, "echoCanceller", echoUs);
        }

        for (int stage = 0; stage < StageTimes.Count; stage++)
        {
            Write(json, StageNames[stage], figures.StagesUs[stage]);
        }

        json.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter json, string name, Spread spread)
    {
        json.WriteStartObject(name);
        Write(json, "median", spread.Median);
        Write(json, "worst", spread.Worst);
        json.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter json, string name, double? value, int digits = 3)
    {
        if (value is double number)
        {
            json.WriteNumber(name, Math.Round(number, digits));
        }
        else
        {
            json.WriteNull(name);
        }
    }
}
