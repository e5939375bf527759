using Earshot.Decoding;
using Earshot.Endpointing;
using Earshot.Features;
using Earshot.Noise;

namespace Earshot.Tools.Calibration;

/// <summary>Runs the integer core on a stream as the device does, up to each utterance's likeliest words.</summary>
internal sealed class Listener
{
    private readonly ClipPlayer _player;
    private Action<DecodedUtterance> _inspect = _ => { };

    /// <param name="model">Its front end and its pauses.</param>
    /// <param name="decode">What to make of an utterance.</param>
    public Listener(Model model, Func<Utterance, DecodedUtterance?> decode)
    {
        var endpointer = new Endpointer(model.Search.Endpoint, utterance =>
        {
            if (decode(utterance) is DecodedUtterance decoding)
            {
                _inspect(decoding);
            }
        });
        _player = new ClipPlayer(model.FrontEnd, endpointer);
    }

    /// <summary>How many samples an utterance's words share with a stretch of the stream.</summary>
    public static int Overlap(DecodedUtterance decoding, Range samples)
    {
        long start = decoding.Utterance.PositionOf(decoding.Best.Words[0].FirstFrame) * Frames.Hop;
        long end = decoding.Utterance.PositionOf(decoding.Best.Words[^1].LastFrame) * Frames.Hop + Frames.Length;
        return (int)Math.Max(Math.Min(end, samples.End.Value) - Math.Max(start, samples.Start.Value), 0);
    }

    public void Hear(ReadOnlySpan<short> samples, Action<DecodedUtterance> inspect)
    {
        _inspect = inspect;
        _player.Play(samples);
    }
}
