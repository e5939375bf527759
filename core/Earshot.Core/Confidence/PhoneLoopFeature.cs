namespace Earshot.Confidence;

/// <summary>
/// What a <see cref="PhoneLoopVerifier"/> measures. A lead is over the phone loop, in log odds, and negative where the loop
/// fits better. Models store a weight for each, in this order.
/// </summary>
internal enum PhoneLoopFeature
{
    /// <summary>Always 1.</summary>
    Constant,

    /// <summary>
    /// The words' lead for each phone that the loop heard. Over time, a long steady sound would hide any misfit.
    /// </summary>
    Fit,

    /// <summary>The log of the number of those phones. A long phrase seldom fits by chance.</summary>
    Length,

    /// <summary>
    /// <see cref="Fit"/> times <see cref="Length"/>. The fit of few phones is partly luck, and that of many is not.
    /// </summary>
    LongFit,

    /// <summary>
    /// The log of the words' lead over silence in a tenth of a second. Faint noise fits any word a little.
    /// </summary>
    Clarity,

    /// <summary>
    /// The log of the loop's lead over the pauses beside the words: speech that the phrase leaves out.
    /// </summary>
    Spill,

    /// <summary>
    /// The tenths of a second by which a phone of the loop, or a word, outlasts any in speech. Some state fits any hum.
    /// </summary>
    Drawl,
}
