using Earshot.Audio.Containers;

namespace Earshot.Audio.Conversion;

/// <summary>
/// The conversion of one sample format to 16 kHz mono, and to any reference beside it. It works in blocks of a fixed
/// length, so that the result does not depend on how the input arrives or how the output is asked for.
/// </summary>
internal sealed class FormatConverter
{
    /// <summary>A block is also the delay that conversion adds to a live stream.</summary>
    public const int BlocksPerSecond = 50;

    private readonly ISampleSource _source;
    private readonly AudioFormat _format;
    private readonly int[] _channels;
    private readonly ReferenceConverter? _reference;
    private readonly int _referenceChannelCount;
    private readonly FloatScale? _scale;
    private readonly ChannelMixer? _mixer;
    private readonly Resampler? _resampler;
    private readonly RangeFitter _fitter;
    private readonly byte[] _bytes;
    private readonly float[] _decoded;
    private readonly float[] _mixed;
    private readonly float[] _resampled;
    private readonly short[] _fitted;
    private readonly short[] _referenceFrames;

    /// <summary>The frames of the last block, and how many of them have been read.</summary>
    private int _count, _position;

    private bool _ended;

    /// <param name="source">It is read until its present format ends.</param>
    /// <exception cref="AudioFormatException">It lacks the microphone's channel.</exception>
    public FormatConverter(ISampleSource source, ChannelChoice choice)
    {
        _source = source;
        _format = source.Format;
        _channels = choice.MicrophonesOf(_format.Channels);
        int blockFrames = _format.Rate / BlocksPerSecond;
        bool isFloat = _format.Sample.Encoding == SampleEncoding.Float;
        _scale = isFloat ? new FloatScale() : null;
        _mixer = _channels.Length > 1 ? new ChannelMixer(_channels.Length, blockFrames) : null;
        _resampler = _format.Rate != Recognizer.SampleRate ? new Resampler(_format.Rate, blockFrames) : null;
        _fitter = new RangeFitter(mayExceedFullScale: isFloat);
        _bytes = new byte[blockFrames * _format.FrameBytes];
        _decoded = new float[blockFrames * _channels.Length];
        _mixed = new float[blockFrames];
        _resampled = new float[_resampler?.MostOutput ?? blockFrames];
        _fitted = new short[_resampled.Length];
        _reference = choice.ReferencesOf(_format.Channels) is [_, ..] references
            ? new ReferenceConverter(_format, references, blockFrames)
            : null;
        _referenceChannelCount = choice.Reference?.Count ?? 0;
        _referenceFrames = new short[_fitted.Length * _referenceChannelCount];
    }

    /// <summary>Returns how many samples were read: at most a block, and zero once the format has ended.</summary>
    /// <param name="reference">
    /// Gets as many frames of the reference, if one was chosen; silence if it is missing.
    /// </param>
    public int Read(Span<short> samples, Span<short> reference)
    {
        while (_position == _count && !_ended)
        {
            (_count, _position) = (ConvertBlock(), 0);
        }

        int count = Math.Min(samples.Length, _count - _position);
        _fitted.AsSpan(_position, count).CopyTo(samples);
        _referenceFrames.AsSpan(_position * _referenceChannelCount, count * _referenceChannelCount).CopyTo(reference);
        _position += count;
        return count;
    }

    private int ConvertBlock()
    {
        Span<byte> bytes = _bytes.AsSpan(0, _source.Read(_bytes));
        _ended = bytes.Length < _bytes.Length;
        SampleDecoder.ToLittleEndian(bytes, _format.Sample);
        int referenceCount = _reference?.Convert(bytes, _ended, _referenceFrames) ?? 0;
        return _channels is [] ? referenceCount : ConvertMicrophone(bytes);
    }

    private int ConvertMicrophone(Span<byte> bytes)
    {
        Span<float> mono = bytes.IsEmpty ? [] : ToMono(bytes);
        if (_resampler is not null)
        {
            mono = _resampled.AsSpan(0, _resampler.Convert(mono, _ended, _resampled));
        }

        if (!mono.IsEmpty)
        {
            _fitter.Fit(mono, _fitted);
        }

        return mono.Length;
    }

    private Span<float> ToMono(Span<byte> bytes)
    {
        if (_mixer is null)
        {
            return Decode(bytes);
        }

        Span<float> mixed = _mixed.AsSpan(0, bytes.Length / _format.FrameBytes);
        bool isMeasured = _mixer.StartBlock();
        if (!StereoSum.Takes(_format) || !_mixer.HasHeardAll || _ended)
        {
            Span<float> decoded = Decode(bytes);
            if (isMeasured)
            {
                _mixer.Follow(decoded);
            }

            _mixer.Mix(decoded, mixed);
            return mixed;
        }

        if (isMeasured)
        {
            _mixer.Follow(Decode(bytes[^(_mixer.GlimpseFrames * _format.FrameBytes)..]));
        }

        if (_mixer.IsSteady)
        {
            StereoSum.Average(bytes, _mixer.Signs, mixed);
        }
        else
        {
            _mixer.Mix(Decode(bytes), mixed);
        }

        return mixed;
    }

    /// <summary>Gives each channel in turn.</summary>
    private Span<float> Decode(ReadOnlySpan<byte> bytes)
    {
        int frames = bytes.Length / _format.FrameBytes;
        Span<float> decoded = _decoded.AsSpan(0, frames * _channels.Length);
        for (int index = 0; index < _channels.Length; index++)
        {
            SampleDecoder.Decode(bytes, _format, _channels[index], decoded.Slice(index * frames, frames));
        }

        _scale?.Correct(decoded);
        return decoded;
    }
}
