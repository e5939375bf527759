namespace Earshot.Tools.Corpus;

/// <summary>The labels that a manifest must have for each recording.</summary>
internal enum RequiredLabels
{
    /// <summary>Nothing: WAV files serve as they are.</summary>
    None,
    Words,

    /// <summary>Its words, or its intent or slots.</summary>
    WordsOrMeaning,
}
