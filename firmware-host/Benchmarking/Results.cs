using System.Globalization;
using System.IO.Hashing;
using System.Text;
using Earshot.Control;
using Earshot.FixedPoint;
using Earshot.WakeWord;

namespace Earshot.Host.Benchmarking;

/// <summary>What a recognizer makes of the audio: the part of a benchmark that is the same on every machine.</summary>
internal sealed class Results
{
    private readonly Crc32 _checksum = new();
    private long _sampleCount;

    /// <summary>Plays the audio once, with no more memory than <c>earshot recognize</c> takes.</summary>
    public Results(RecognitionStream recognizer, IBenchAudio audio)
    {
        var garbage = new GarbageLimit();
        audio.Play(block =>
        {
            recognizer.AcceptWithReference(block, audio.Reference);
            Count(recognizer);
            _sampleCount += block.Length;
            garbage.Enforce();
        });
        recognizer.Finish();
        Count(recognizer);
    }

    public double Seconds => (double)_sampleCount / Recognizer.SampleRate;

    public double FrameCount => (double)_sampleCount / Features.Frames.Hop;

    public int Utterances { get; private set; }

    public int Commands { get; private set; }

    public string Checksum => _checksum.GetCurrentHashAsUInt32().ToString("x8", CultureInfo.InvariantCulture);

    private void Count(RecognitionStream recognizer)
    {
        while (recognizer.TryPoll(out Recognition? heard))
        {
            Utterances++;
            Commands += heard.Kind == EventKind.Command ? 1 : 0;

            // The printed result rounds its confidence, which would hide a difference in the last bits.
            long confidenceQ15 = (long)(heard.Confidence * Fixed.OneQ15);
            _checksum.Append(Encoding.UTF8.GetBytes($"{EventJson.Of(heard)} {confidenceQ15}\n"));
        }
    }
}
