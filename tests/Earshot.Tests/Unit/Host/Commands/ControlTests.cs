using System.Collections.Concurrent;
using System.CommandLine;
using System.IO.Pipes;
using System.Text;
using System.Text.Json;
using Earshot.CommandLine;
using Earshot.Host;
using Earshot.Host.Commands;
using Earshot.Host.Listening;
using Earshot.Tests.Unit.Host.Actions;
using Earshot.Tests.Unit.Host.Capture;

namespace Earshot.Tests.Unit.Host.Commands;

/// <summary><c>listen --control</c>, with a program at the other end of its two streams.</summary>
public class ControlTests
{
    [Fact]
    public void Orders_change_what_is_heard_between_commands_and_the_end_of_the_input_stops_nothing()
    {
        short[][] parts = [.. "call priya raman|call oliver henderson|set the fan to three|yes call".Split('|')
            .Select(phrase => HeadUnit.Talk("rms", phrase))];
        double StartOf(int part) => parts[..part].Sum(own => own.Length) / (double)Signals.Rate;
        using var microphone = new ScriptedMicrophone([.. parts.SelectMany(part => part)]);
        using var orders = new AnonymousPipeServerStream(PipeDirection.Out);
        using var input = new AnonymousPipeClientStream(PipeDirection.In, orders.ClientSafePipeHandle);
        using var output = new Lines();
        void Send(int linesBefore, string order)
        {
            output.Await(linesBefore);
            orders.Write(Encoding.UTF8.GetBytes($"{order}\r\n\n"));
            output.Await(linesBefore + 1);
        }

        microphone.At(
            StartOf(1), () => Send(1, """{"list":"contact","items":[{"say":"Oliver Henderson","value":7}]}"""));
        microphone.At(StartOf(2), () => Send(3, """{"intents":["confirm"]}"""));
        microphone.At(StartOf(2) + 0.1, () => Send(4, """{"intents":["setFan","none"]}"""));
        microphone.At(StartOf(2) + 0.2, orders.Dispose);
        var terminal = new Terminal("earshot", () => input, output, TextWriter.Null);
        var hardware =
            new Hardware { OpenMicrophone = (_, _) => microphone.Open(), Time = microphone, Stop = microphone.End };
        int exitCode = terminal.Run(
            new RootCommand { new ListenCommand(terminal, hardware) },
            ["listen", "--grammar", HeadUnit.GrammarPath, "--list", $"contact={HeadUnit.ContactsPath}", "--control"]);

        Assert.Equal(0, exitCode);
        Assert.Equal(
            ["""{"contact":"id-204"}""", "ok", """{"contact":7}""", "ok", "error", "{}"],
            output.All.Select(line => JsonElement.Parse(line))
                .Select(line => line.TryGetProperty("values", out JsonElement own) ? own : line.GetProperty("event"))
                .Select(part => $"{part}"));
    }

    [Fact]
    public void A_line_that_never_ends_takes_bounded_memory_and_the_next_order_is_read()
    {
        using var input = new MemoryStream(Encoding.UTF8.GetBytes($"\uFEFF{new string('x', 9 << 20)}\n \n{{}}"));

        Assert.Equal([(8 << 20) + 1, 2], OrderReader.LinesOf(input).Select(line => line.Length));
    }

    private sealed class Lines : StringWriter
    {
        public ConcurrentQueue<string> All { get; } = [];

        public override void WriteLine(string? value) => All.Enqueue(value!);

        public void Await(int count) => Assert.True(SpinWait.SpinUntil(() => All.Count >= count, Rig.Patience));
    }
}
