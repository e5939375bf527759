namespace Earshot.Enhancement;

/// <summary>
/// The delay line of a partitioned filter: for each of a signal's last blocks, the spectrum of it and the one before.
/// </summary>
internal sealed class SpectrumHistory(int depth, WideFft fft)
{
    private readonly int[] _samplesQ3 = new int[WideFft.Size];
    private readonly int[] _spectraQ3 = new int[depth * Spectrum.Length];

    /// <summary>Bit n is set if the block n before the newest was not silent.</summary>
    private uint _soundingBlocks;

    private int _newest;

    public int Depth => depth;

    /// <summary>All the spectra, each from its <see cref="OffsetOf"/> on. A silent one is not written.</summary>
    public ReadOnlySpan<int> SpectraQ3 => _spectraQ3;

    /// <summary>The place for the next block, which <see cref="Advance"/> then takes.</summary>
    public Span<int> NextBlockQ3 => _samplesQ3.AsSpan(Blocks.Length);

    public bool IsSilent => _soundingBlocks << (31 - depth) == 0;

    public bool HasSound(int age) => (_soundingBlocks >> age & 0b11) != 0;

    /// <summary>A spectrum keeps its place, from 0 to under the depth, for as long as it is held.</summary>
    public int PlaceOf(int age) => (_newest + age) % depth;

    public int OffsetOf(int age) => PlaceOf(age) * Spectrum.Length;

    public void Reset()
    {
        _soundingBlocks = 0;
        Array.Clear(_samplesQ3);
    }

    /// <param name="hasSound">Otherwise the block counts as zeros, whatever it holds.</param>
    public void Advance(bool hasSound)
    {
        _soundingBlocks = _soundingBlocks << 1 | (hasSound ? 1u : 0u);
        _newest = PlaceOf(depth - 1);
        if (!HasSound(0))
        {
            return;
        }

        if (!hasSound)
        {
            NextBlockQ3.Clear();
        }

        fft.Forward(_samplesQ3, _spectraQ3.AsSpan(OffsetOf(0)));
        NextBlockQ3.CopyTo(_samplesQ3);
    }
}
