namespace Earshot.Tools.Hmm;

/// <summary>
/// An E-step's side of a model: it scores one utterance at a time, and sums statistics. It is for one thread.
/// </summary>
internal interface IAccumulator
{
    /// <summary>ln p(frame | state), up to a constant.</summary>
    double LogLikelihood(int frame, int state);

    void Add(int frame, int state, float posterior);
}
