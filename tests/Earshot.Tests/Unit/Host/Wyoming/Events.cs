using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Earshot.Host;
using Earshot.Host.Wyoming;

namespace Earshot.Tests.Unit.Host.Wyoming;

/// <summary>Wyoming's events, framed as its Python library frames them.</summary>
internal static class Events
{
    public static byte[] Stop => Of("audio-stop", "{\"timestamp\": null}");

    public static byte[] Of(string type, string data = "", byte[]? payload = null)
    {
        string lengths = (data == "" ? "" : $", \"data_length\": {Encoding.UTF8.GetByteCount(data)}")
            + (payload is [_, ..] ? $", \"payload_length\": {payload.Length}" : "");
        string header = $"{{\"type\": \"{type}\", \"version\": \"1.9.0\"{lengths}}}";
        return [.. Encoding.UTF8.GetBytes($"{header}\n{data}"), .. payload ?? []];
    }

    public static byte[] Chunks(short[] samples) =>
        Chunks(MemoryMarshal.AsBytes(samples.AsSpan()).ToArray(), 16000, 2, 1);

    /// <summary>The start of a stream and its chunks, whose timestamps count them from 1000.</summary>
    public static byte[] Chunks(byte[] samples, int rate, int width, int channels, int chunkBytes = 2048)
    {
        string Data(object timestamp) =>
            $"{{\"rate\": {rate}, \"width\": {width}, \"channels\": {channels}, \"timestamp\": {timestamp}}}";

        return
        [
            .. Of("audio-start", Data("null")),
            .. samples.Chunk(chunkBytes).SelectMany((chunk, index) => Of("audio-chunk", Data(1000 + index), chunk)),
        ];
    }

    /// <summary>What Home Assistant sends for one command.</summary>
    public static byte[] Command(short[] samples) =>
        [.. Of("transcribe", "{\"language\": \"en\"}"), .. Chunks(samples), .. Stop];

    /// <summary>The next event as its type and its data; null at the end.</summary>
    public static string? Read(Stream stream)
    {
        List<byte> line = [];
        while (stream.ReadByte() is >= 0 and not '\n' and int next)
        {
            line.Add((byte)next);
        }

        if (line is [])
        {
            return null;
        }

        var header = JsonElement.Parse([.. line]);
        byte[] data = new byte[header.GetProperty("data_length").GetInt32()];
        stream.ReadExactly(data);
        return $"{header.GetProperty("type")} {JsonElement.Parse(data)}";
    }

    /// <summary>The answers of a session to all that a client sends.</summary>
    public static string[] Converse(RecognizerPool pool, params byte[][] requests)
    {
        List<string> answers = [];
        using var input = new Pipe([.. requests.SelectMany(request => request)]);
        new Session(input, reply => answers.Add(Read(new MemoryStream(reply))!), () => pool, _ => { }).Run();
        return [.. answers];
    }

    public static RecognizerPool Pool(Model model, string? wakePhrase = null) =>
        new(new ChosenModel(model, Compilation: null, [], Intents: null), new() { WakePhrase = wakePhrase }, "en");

    public static string Transcript(string text) => $"transcript {{\"text\":\"{text}\"}}";
}
