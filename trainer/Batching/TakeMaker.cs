using System.Runtime.InteropServices;
using Earshot.Acoustics.Neural;
using Earshot.Compensation;
using Earshot.Features;
using Earshot.Noise;
using Earshot.Tools.Aligning;
using Earshot.Tools.Augmentation;
using Earshot.Trainer.Augmentation;

namespace Earshot.Trainer.Batching;

/// <summary>Feature extraction for training, by the device's own causal front end. It is for one thread.</summary>
internal sealed class TakeMaker
{
    private readonly FrontEnd _frontEnd;
    private readonly NoisyFrameStream _frames;
    private readonly FeatureStream _compensated;
    private readonly FeatureStream _uncompensated;
    private readonly FeatureFrames _features = new(1);
    private readonly short[] _flatChannelQ8 = new short[Frames.BandStride];
    private readonly List<short> _rowsQ8 = [];
    private FeatureStream _stream;
    private int _framesToSkip;

    public TakeMaker(FrontEnd frontEnd)
    {
        _frontEnd = frontEnd;
        _frames = frontEnd.CreateStream(Add);
        _stream = _compensated = frontEnd.CreateFeatureStream(new());
        _uncompensated = frontEnd.CreateFeatureStream(new() { Compensation = CompensationMethod.None });
    }

    public SnrMeter Meter { get; } = new();

    /// <param name="hasEnd">
    /// The stream's end is kept: its margin of digital silence, which a device never meets.
    /// </param>
    public Take Make(Scene scene, bool compensates, bool hasEnd)
    {
        _stream = compensates ? _compensated : _uncompensated;
        _stream.Reset();
        _rowsQ8.Clear();
        _framesToSkip = scene.FirstShownFrame > 0 ? scene.FirstShownFrame + AlignedClip.FrameOffset : 0;
        int shift = AlignedClip.FrameOffset - _framesToSkip;
        _frames.Accept(scene.Samples);
        _frames.Finish();

        // Some frames of the closing silence are always kept, so that no take ends inside a phone.
        int frameCount = _rowsQ8.Count / NetworkInput.RowLength, soundEnd = frameCount - NoisyFrameStream.MarginFrames;
        bool keepsMargin = hasEnd || scene.Phones[^1].Start + shift + NetworkInput.WindowFrames > soundEnd;
        return new Take(
            [.. CollectionsMarshal.AsSpan(_rowsQ8)[..((keepsMargin ? frameCount : soundEnd) * NetworkInput.RowLength)]],
            Array.ConvertAll(scene.Phones, span => span with { Start = Math.Max(span.Start + shift, 0) }),
            scene.FirstLabelledFrame > 0 ? Math.Max(scene.FirstLabelledFrame + shift, 0) : 0);
    }

    private void Add(NoisyFrame frame)
    {
        if (_framesToSkip-- > 0)
        {
            _stream.Skip(frame);
            return;
        }

        Span<short> rowQ8 = stackalloc short[NetworkInput.RowLength];
        _stream.Process(frame, _flatChannelQ8, _features[0]);
        NetworkInput.WriteRow(_features[0], _frontEnd.Math, rowQ8);
        _rowsQ8.AddRange(rowQ8);
    }
}
