using NAudio.Dsp;
using NAudio.Wave;

namespace Earshot.Audio;

/// <summary>
/// Turns any supported format into 16 kHz mono. It works in blocks of a fixed length, so that the result does not
/// depend on how the input arrives or how the output is asked for.
/// </summary>
internal sealed class FormatConverter
{
    /// <summary>A block is also the delay that conversion adds to a live stream.</summary>
    private const int BlocksPerSecond = 50;

    /// <summary>
    /// The filter's length at the lower rate: flat to 6.8 kHz, and closed from 9.2 kHz, which folds onto it.
    /// </summary>
    private const int SincLength = 48;

    private const int SincPhases = 32;

    private readonly ISampleProvider _source;
    private readonly WdlResampler? _resampler;
    private readonly int _channels;
    private readonly Range _used;
    private readonly float[] _interleaved;
    private readonly float[] _mono = new float[2 * Recognizer.SampleRate / BlocksPerSecond];
    private Memory<float> _unread;
    private bool _ended;

    public FormatConverter(IWaveProvider data, int? channel)
    {
        _used = channel is int only ? (only - 1)..only : ..;
        WaveFormat format = data.WaveFormat;
        _source = format.Encoding is WaveFormatEncoding.ALaw or WaveFormatEncoding.MuLaw
            ? new G711SampleProvider(data)
            : data.ToSampleProvider();
        _channels = format.Channels;
        _interleaved = new float[format.SampleRate / BlocksPerSecond * _channels];
        if (format.SampleRate != Recognizer.SampleRate)
        {
            int taps = Math.Max(SincLength, SincLength * format.SampleRate / Recognizer.SampleRate) & ~1;
            _resampler = new WdlResampler();
            _resampler.SetMode(interp: false, filtercnt: 0, sinc: true, taps, SincPhases);
            _resampler.SetFeedMode(wantInputDriven: true);
            _resampler.SetRates(format.SampleRate, Recognizer.SampleRate);
        }
    }

    public int Read(Span<short> samples)
    {
        while (_unread.IsEmpty && !_ended)
        {
            _unread = _mono.AsMemory(0, ConvertBlock());
        }

        int count = Math.Min(samples.Length, _unread.Length);
        Pcm16.FromFloat(_unread.Span[..count], samples);
        _unread = _unread[count..];
        return count;
    }

    private int ConvertBlock()
    {
        int blockFrames = _interleaved.Length / _channels;
        int frames = _source.Read(_interleaved) / _channels;
        _ended = frames < blockFrames;
        if (_resampler is null)
        {
            MixDown(_mono.AsSpan(0, frames));
            return frames;
        }

        // Given less than it prepared for, the resampler flushes its filter.
        _resampler.ResamplePrepare(blockFrames, 1, out Span<float> input);
        MixDown(input[..frames]);
        return _resampler.ResampleOut(_mono, frames, _mono.Length, 1);
    }

    private void MixDown(Span<float> mono)
    {
        for (int frame = 0; frame < mono.Length; frame++)
        {
            float sum = 0;
            Span<float> used = _interleaved.AsSpan(frame * _channels, _channels)[_used];
            foreach (float sample in used)
            {
                sum += float.IsNaN(sample) ? 0 : Math.Clamp(sample, -1, 1);
            }

            mono[frame] = sum / used.Length;
        }
    }
}
