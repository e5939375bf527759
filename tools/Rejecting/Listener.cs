using Earshot.Decoders;
using Earshot.Endpointing;
using Earshot.Frontend;
using Earshot.Noise;

namespace Earshot.Tools.Rejecting;

/// <summary>Runs the integer core on a stream as the device does, up to each utterance's likeliest words.</summary>
internal sealed class Listener
{
    private readonly ClipPlayer _player;
    private Action<Decoding> _inspect = _ => { };

    /// <param name="model">Its front end and its pauses.</param>
    /// <param name="decode">What to make of an utterance.</param>
    public Listener(Model model, Func<Utterance, Decoding?> decode)
    {
        var endpointer = new Endpointer(model.Search.Pause, utterance =>
        {
            if (decode(utterance) is Decoding decoding)
            {
                _inspect(decoding);
            }
        });
        _player = new ClipPlayer(model.Features, endpointer);
    }

    /// <summary>How many samples an utterance's words share with a stretch of the stream.</summary>
    public static int Overlap(Decoding decoding, Range samples)
    {
        long start = decoding.Utterance.PositionOf(decoding.Best.Words[0].FirstFrame) * Frames.Hop;
        long end = decoding.Utterance.PositionOf(decoding.Best.Words[^1].LastFrame) * Frames.Hop + Frames.Length;
        return (int)Math.Max(Math.Min(end, samples.End.Value) - Math.Max(start, samples.Start.Value), 0);
    }

    public void Hear(ReadOnlySpan<short> samples, Action<Decoding> inspect)
    {
        _inspect = inspect;
        _player.Play(samples);
    }
}
