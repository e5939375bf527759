namespace Earshot.Decoding;

/// <summary>
/// A token of <see cref="Viterbi{TToken}"/>: the cost of the best path to one place in the graph, and whatever is to be
/// known of that path afterwards.
/// </summary>
internal interface IToken<TSelf>
    where TSelf : struct, IToken<TSelf>
{
    /// <summary><see cref="Token.Infinity"/> or more if there is no path.</summary>
    int CostQ8 { get; set; }

    /// <summary>Recombines with a living path, at a new cost, and says whether that is now the best.</summary>
    bool Offer(ref TSelf other, int costQ8);

    /// <summary>The path has come to the end of this arc.</summary>
    void Leave(int arcIndex, int word);
}
