using Earshot.Audio.Containers;

namespace Earshot.Audio.Conversion;

/// <summary>
/// The conversion of one sample format to 16 kHz mono. It works in blocks of a fixed length, so that the result does
/// not depend on how the input arrives or how the output is asked for.
/// </summary>
internal sealed class FormatConverter
{
    /// <summary>A block is also the delay that conversion adds to a live stream.</summary>
    public const int BlocksPerSecond = 50;

    private readonly ISampleSource _source;
    private readonly AudioFormat _format;
    private readonly int _firstChannel;
    private readonly int _channels;
    private readonly FloatScale? _scale;
    private readonly ChannelMixer? _mixer;
    private readonly Resampler? _resampler;
    private readonly RangeFitter _fitter;
    private readonly byte[] _bytes;
    private readonly float[] _decoded;
    private readonly float[] _mixed;
    private readonly float[] _resampled;
    private readonly short[] _fitted;
    private Memory<short> _unread;
    private bool _ended;

    /// <param name="source">It is read until its present format ends.</param>
    /// <param name="channel">The one to use, counted from 1; null mixes them all.</param>
    public FormatConverter(ISampleSource source, int? channel)
    {
        _source = source;
        _format = source.Format;
        (_firstChannel, _channels) = channel is int only ? (only - 1, 1) : (0, _format.Channels);
        int blockFrames = _format.Rate / BlocksPerSecond;
        bool isFloat = _format.Sample.Encoding == SampleEncoding.Float;
        _scale = isFloat ? new FloatScale() : null;
        _mixer = _channels > 1 ? new ChannelMixer(_channels, blockFrames) : null;
        _resampler = _format.Rate != Recognizer.SampleRate ? new Resampler(_format.Rate, blockFrames) : null;
        _fitter = new RangeFitter(mayExceedFullScale: isFloat);
        _bytes = new byte[blockFrames * _format.FrameBytes];
        _decoded = new float[blockFrames * _channels];
        _mixed = new float[blockFrames];
        _resampled = new float[_resampler?.MostOutput ?? blockFrames];
        _fitted = new short[_resampled.Length];
    }

    /// <summary>Returns how many samples were read: at most a block, and zero once the format has ended.</summary>
    public int Read(Span<short> samples)
    {
        while (_unread.IsEmpty && !_ended)
        {
            _unread = _fitted.AsMemory(0, ConvertBlock());
        }

        int count = Math.Min(samples.Length, _unread.Length);
        _unread.Span[..count].CopyTo(samples);
        _unread = _unread[count..];
        return count;
    }

    private int ConvertBlock()
    {
        Span<byte> bytes = _bytes.AsSpan(0, _source.Read(_bytes));
        _ended = bytes.Length < _bytes.Length;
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
        SampleDecoder.ToLittleEndian(bytes, _format.Sample);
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
        Span<float> decoded = _decoded.AsSpan(0, frames * _channels);
        for (int channel = 0; channel < _channels; channel++)
        {
            SampleDecoder.Decode(bytes, _format, _firstChannel + channel, decoded.Slice(channel * frames, frames));
        }

        _scale?.Correct(decoded);
        return decoded;
    }
}
