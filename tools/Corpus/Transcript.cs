namespace Earshot.Tools.Corpus;

/// <summary>What a manifest must say of each recording.</summary>
internal enum Transcript
{
    /// <summary>Nothing: WAV files serve as they are.</summary>
    None,
    Words,

    /// <summary>Its words, or its intent or slots.</summary>
    WordsOrMeaning,
}
