using System.CommandLine;
using System.Threading.Channels;
using Earshot.CommandLine;
using Earshot.Host;
using Earshot.Host.Capture;
using Earshot.Host.Commands;
using Earshot.Host.Playback;

namespace Earshot.Tests.Unit.Host.Playback;

/// <summary><c>listen</c> in a room whose microphone hears its speaker.</summary>
public sealed class OwnSoundTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("", new[] { "left" })]
    [InlineData("echo_channel = 2", new[] { "stop", "left" })]
    public void What_it_plays_is_its_reference_unless_another_is_named(string setting, string[] expected)
    {
        _scratch.Write("stop.wav", Inputs.DriveWord(7)[8000..]);
        string path = _scratch.Write("c.toml", $"{setting}\non_start.play = 'stop.wav'");
        using var room = new Room(
            [.. Inputs.Drive[..16_000], .. Inputs.Drive[..16_000], .. Inputs.DriveWord(1), .. Inputs.Drive[..8000]]);
        var hardware = new Hardware { OpenMicrophone = (_, _) => room, OpenSpeaker = _ => room, Stop = room.End };
        using StringWriter output = new(), error = new();
        var terminal = new Terminal("earshot", () => Stream.Null, output, error);

        int exitCode = terminal.Run(
            new RootCommand { new ListenCommand(terminal, hardware) }, ["listen", "--json", "--config", path]);

        Assert.Equal(
            expected,
            new Call(exitCode, output.ToString(), error.ToString()).Succeeded()
                .Json.Select(json => json.GetProperty("text").GetString()));
    }

    /// <summary>
    /// The speaker's blocks reach the microphone three blocks later, at half their level, and set its pace.
    /// </summary>
    private sealed class Room : IMicrophone, ISpeaker
    {
        private readonly Channel<short[]> _air = Channel.CreateBounded<short[]>(4);
        private readonly CancellationTokenSource _end = new();
        private readonly short[] _nearEnd;
        private int _position;

        public Room(short[] nearEnd)
        {
            _nearEnd = nearEnd;
            Array.ForEach(new int[3], _ => Write(new short[2 * AudioBlock.Capacity]));
        }

        public CancellationToken End => _end.Token;

        public string Name => "room";

        public string Format => "scripted";

        public long Overruns => 0;

        public string? MissingReference => null;

        public string? Misrouting => null;

        public void Write(ReadOnlySpan<short> frames) =>
            _air.Writer.WriteAsync(frames.ToArray(), End).AsTask().ContinueWith(_ => { }, TaskScheduler.Default).Wait();

        public int Read(Span<short> samples, Span<short> reference)
        {
            short[] played = _air.Reader.ReadAsync().AsTask().Result;
            for (int i = 0; i < samples.Length; i++)
            {
                samples[i] = (short)(played[2 * i] / 2 + _nearEnd[_position++ % _nearEnd.Length] / 4);
            }

            if (_position >= _nearEnd.Length)
            {
                _end.Cancel();
            }

            return samples.Length;
        }

        public void Dispose()
        {
        }
    }
}
