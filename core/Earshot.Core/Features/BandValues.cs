using System.Runtime.CompilerServices;

namespace Earshot.Features;

/// <summary>
/// One value for each band, padded to whole vectors. It lies inside its owner and its length is a constant, so a loop
/// over it follows no pointer and checks no bound.
/// </summary>
[InlineArray(Frames.BandStride)]
internal struct BandValues<T>
{
    private T _first;
}
