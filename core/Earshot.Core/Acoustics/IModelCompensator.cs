namespace Earshot.Acoustics;

/// <summary>A scorer of uncompensated features, which moves its model to a given noise and channel instead.</summary>
internal interface IModelCompensator : IAcousticScorer
{
    /// <summary>Sets what the next frame is scored in.</summary>
    /// <param name="noiseQ8">Less the speech's level and the channel.</param>
    /// <param name="channelQ8">What is still in the features of the channel.</param>
    void SetEnvironment(ReadOnlySpan<short> noiseQ8, ReadOnlySpan<short> channelQ8);

    /// <summary>The number of a state's likeliest mixture component in the frame that was last scored.</summary>
    int BestComponentOf(int state);

    /// <summary>The log-mel bands that a component expects of clean speech.</summary>
    ReadOnlySpan<short> CleanBandsQ8(int component);
}
