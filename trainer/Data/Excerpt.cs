using Earshot.Compiling;
using Earshot.Features;
using Earshot.Tools.Aligning;
using Earshot.Trainer.Aligning;

namespace Earshot.Trainer.Data;

/// <summary>Some words in a row of an aligned clip, with a little of the pauses beside them.</summary>
internal readonly record struct Excerpt(AlignedClip Source, int FirstWord, int WordCount)
{
    private const int MostPauseFrames = 25;

    /// <summary>A shorter pause is the closure of a stop, or the aligner's whim. It goes to the phone before.</summary>
    private const int ShortestPauseFrames = 6;

    /// <summary>With less beside a word, a cut or a slip of the alignment may have taken some of it.</summary>
    private const int SafeMarginFrames = 8;

    public int FirstFrame => Math.Max(
        Source.Words[FirstWord].Start.Value - MostPauseFrames,
        FirstWord > 0 ? Source.Words[FirstWord - 1].End.Value : 0);

    public int EndFrame => Math.Min(
        Source.Words[EndWord - 1].End.Value + MostPauseFrames,
        EndWord < Source.Words.Length ? Source.Words[EndWord].Start.Value : Source.States.Length);

    public int EndWord => FirstWord + WordCount;

    public bool LiesBetweenPauses => Source.Words[FirstWord].Start.Value - FirstFrame >= SafeMarginFrames
        && EndFrame - Source.Words[EndWord - 1].End.Value >= SafeMarginFrames;

    public string Text => string.Join(' ', Source.Clip.Row.Words[FirstWord..EndWord]);

    public short[] Samples =>
        Source.Clip.Samples[(FirstFrame * Frames.Hop)..Math.Min(EndFrame * Frames.Hop, Source.Clip.Samples.Length)];

    /// <summary>
    /// From silence to silence, though either may be empty. Frames count from <see cref="FirstFrame"/>.
    /// </summary>
    public List<PhoneSpan> Phones()
    {
        List<PhoneSpan> phones = [new(BiphoneTying.Silence, 0)];
        (int first, int lastEnd) = (FirstFrame, Source.Words[FirstWord].Start.Value);
        foreach (Range word in Source.Words.AsSpan(FirstWord, WordCount))
        {
            if (word.Start.Value - lastEnd >= ShortestPauseFrames)
            {
                phones.Add(new(BiphoneTying.Silence, lastEnd - first));
            }

            for (int frame = word.Start.Value; frame < word.End.Value; frame++)
            {
                (int phone, int place) = int.DivRem(Source.States[frame], MonophoneHmms.StatesPerPhone);
                bool isNew = frame == word.Start.Value || Source.States[frame] != Source.States[frame - 1];
                if (place == 0 && isNew && phone != BiphoneTying.Silence)
                {
                    phones.Add(new(phone, frame - first));
                }
            }

            lastEnd = word.End.Value;
        }

        phones.Add(new(BiphoneTying.Silence, lastEnd - first));
        return phones;
    }
}
