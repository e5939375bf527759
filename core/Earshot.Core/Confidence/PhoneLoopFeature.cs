namespace Earshot.Confidence;

/// <summary>
/// The features of a <see cref="PhoneLoopVerifier"/>. A margin is a scaled log-likelihood ratio, and negative where the
/// rival fits better. Models store a weight for each, in this order.
/// </summary>
internal enum PhoneLoopFeature
{
    /// <summary>Always 1.</summary>
    Constant,

    /// <summary>
    /// The words' margin for each phone that the loop heard. Over time, a long steady sound would hide any misfit.
    /// </summary>
    Fit,

    /// <summary>The log of the number of those phones. A long phrase seldom fits by chance.</summary>
    Length,

    /// <summary>
    /// <see cref="Fit"/> times <see cref="Length"/>. The fit of few phones is partly luck, and that of many is not.
    /// </summary>
    LongFit,

    /// <summary>
    /// The log of the words' margin over silence in a tenth of a second. Faint noise fits any word a little.
    /// </summary>
    Clarity,

    /// <summary>
    /// The log of the loop's margin over the pauses beside the words: speech that the phrase leaves out.
    /// </summary>
    Spill,

    /// <summary>
    /// The tenths of a second by which a phone of the loop, or a word, outlasts any in speech. Some state fits any hum.
    /// </summary>
    Drawl,
}
