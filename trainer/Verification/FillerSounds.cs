using Earshot.Compiling;
using Earshot.Features;
using Earshot.Tools.Augmentation;
using Earshot.Trainer.Data;

namespace Earshot.Trainer.Verification;

/// <summary>
/// Fillers to put beside commands. Read speech has hardly any, so they are cut from wherever their phones come in a
/// row, and a filled pause is drawn out.
/// </summary>
internal sealed class FillerSounds
{
    private const int MostTakes = 300;

    /// <summary>A shorter phone is too slurred to stand alone.</summary>
    private const int FewestFramesPerPhone = 8;

    /// <summary>For each filler that was found.</summary>
    private readonly (bool IsHeld, short[][] Takes)[] _fillers;

    public FillerSounds(ExcerptSampler sampler, Filler[] fillers) => _fillers =
    [
        .. from filler in fillers
           let takes = sampler.WholeClips.SelectMany(clip => Find(clip, filler.Phones)).Take(MostTakes).ToArray()
           where takes.Length > 0
           select (filler.IsFilledPause, takes),
    ];

    /// <summary>Null if the speech has none.</summary>
    public float[]? Draw(Random random)
    {
        if (_fillers is [])
        {
            return null;
        }

        (bool isHeld, short[][] takes) = random.Pick(_fillers);
        float[] sound = Waveform.FromPcm(random.Pick(takes));
        double seconds = isHeld ? random.Between(0.18, 0.5) : random.Between(0.35, 0.6);
        return Tempo.Change(sound, sound.Length / (seconds * Waveform.Rate));
    }

    private static IEnumerable<short[]> Find(Excerpt clip, int[] wanted)
    {
        List<PhoneSpan> phones = clip.Phones();
        return
            from first in Enumerable.Range(0, Math.Max(phones.Count - wanted.Length, 0))
            where phones[first].Phone == wanted[0]
                && phones.GetRange(first, wanted.Length).Select(span => span.Phone).SequenceEqual(wanted)
            let frames = phones[first + wanted.Length].Start - phones[first].Start
            where frames >= FewestFramesPerPhone * wanted.Length
            select clip.Samples.Skip(phones[first].Start * Frames.Hop).Take(frames * Frames.Hop).ToArray();
    }
}
