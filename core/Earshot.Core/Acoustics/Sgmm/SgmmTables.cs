using Earshot.Acoustics.Observations;
using Earshot.Serialization;

namespace Earshot.Acoustics.Sgmm;

/// <summary>The parameters of an <see cref="SgmmModel"/> as its file holds them, class after class.</summary>
/// <param name="ClassCostsQ8">−ln of the UBM's weights.</param>
/// <param name="Means">The UBM's.</param>
/// <param name="Roots">
/// The Cholesky factors of the covariances, whose products stay positive however they round.
/// </param>
/// <param name="Projections">See <see cref="SgmmClass.Projection"/>.</param>
/// <param name="SubstateCostsQ8">−ln of each sub-state's weight in its state.</param>
/// <param name="PhaseFactorQ8">The α of the <see cref="Mismatch"/> function.</param>
internal sealed record SgmmTables(
    short[] ClassCostsQ8,
    PackedMatrix Means,
    PackedMatrix Roots,
    PackedMatrix Projections,
    PackedMatrix WeightProjections,
    ushort[] SubstateCounts,
    short[] SubstateCostsQ8,
    PackedMatrix Vectors,
    int PhaseFactorQ8)
{
    public static SgmmTables Read(FieldReader fields) => new(
        fields.Array<short>(),
        PackedMatrix.Read(fields),
        PackedMatrix.Read(fields),
        PackedMatrix.Read(fields),
        PackedMatrix.Read(fields),
        fields.Array<ushort>(),
        fields.Array<short>(),
        PackedMatrix.Read(fields),
        fields.Int());

    public void Write(SectionWriter file)
    {
        file.Array(ClassCostsQ8);
        Means.Write(file);
        Roots.Write(file);
        Projections.Write(file);
        WeightProjections.Write(file);
        file.Array(SubstateCounts);
        file.Array(SubstateCostsQ8);
        Vectors.Write(file);
        file.Int(PhaseFactorQ8);
    }
}
