using System.Runtime.InteropServices;
using Earshot.Background;
using Earshot.Decoding;

namespace Earshot.Confidence.Words;

/// <summary>A phone of a phrase, or a pause inside it, which counts as the first phone.</summary>
/// <param name="EndStep">The one after its last.</param>
/// <param name="MisfitQ8">Its cost less the phone loop's in the same steps.</param>
/// <param name="WorstMisfitQ8">The most that one step adds to that.</param>
internal readonly record struct AlignedPhone(int Phone, int FirstStep, int EndStep, int MisfitQ8, int WorstMisfitQ8)
{
    /// <summary>The steps of silence for which the speaker stalled in it. They are no evidence on the phone.</summary>
    public int StalledSteps { get; init; }

    public int SpokenSteps => EndStep - FirstStep - StalledSteps;

    public bool IsStalledIn(int step, in StepRecord record) =>
        StalledSteps > 0 && step > FirstStep && record.SilentSteps > 0;
}

/// <summary>A word of a phrase, or a pause between two, in which a word may have been missed.</summary>
/// <param name="Position">The words before it.</param>
internal readonly record struct PhrasePart(int Position, bool IsPause, int FirstPhone, int PhoneCount);

/// <summary>A phrase that the first pass has found, with the evidence on it. It is filled again and again.</summary>
internal sealed class Candidate
{
    private readonly List<short> _phoneFeaturesQ8 = new(1 << 13);

    /// <summary>In steps.</summary>
    public List<AlignedWord> Words { get; } = new(32);

    /// <summary>The same in the stream's frames, where each starts and ends.</summary>
    public List<DecodedWord> Spans { get; } = new(32);

    public List<AlignedPhone> Phones { get; } = new(64);

    public List<PhrasePart> Parts { get; } = new(32);

    /// <summary>Its own words are first.</summary>
    public NBestList Readings { get; } = new();

    /// <summary>A row for each of the <see cref="Phones"/>.</summary>
    public Span<short> PhoneFeaturesQ8 => CollectionsMarshal.AsSpan(_phoneFeaturesQ8);

    public short[] PhraseFeaturesQ8 { get; } = new short[PhraseFeatures.Length];

    /// <summary>What its path cost in the graph: the more choice, the likelier is a fit by chance.</summary>
    public int GraphCostQ8 { get; set; }

    /// <summary>The log power of its loudest sound.</summary>
    public int LevelQ8 { get; set; }

    /// <summary>The probability that it was said, if only as a part of talk.</summary>
    public int SaidQ15 { get; set; }

    /// <summary>The log odds that it counts as a command.</summary>
    public int OddsQ8 { get; set; }

    /// <summary>The same as a probability.</summary>
    public int PhraseQ15 { get; set; }

    public bool IsEmpty => Words.Count == 0;

    public int FirstStep => Words[0].FirstFrame;

    /// <summary>The one after its last.</summary>
    public int EndStep => Words[^1].LastFrame + 1;

    public void Clear() => Words.Clear();

    public void MakeRoom(int featuresPerPhone)
    {
        CollectionsMarshal.SetCount(_phoneFeaturesQ8, Phones.Count * featuresPerPhone);
        PhoneFeaturesQ8.Clear();
    }
}
