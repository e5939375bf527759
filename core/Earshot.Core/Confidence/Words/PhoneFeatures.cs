using Earshot.Background;
using Earshot.FixedPoint;

namespace Earshot.Confidence.Words;

/// <summary>
/// The verifier's inputs for each phone of a candidate: its goodness of pronunciation against the phone loop and by the
/// posteriors, how well it could be heard, which phone it is, and which were heard in its place.
/// </summary>
internal sealed class PhoneFeatures(AcousticStream stream, SpeechRoles roles, int phoneCount, LogMath math)
{
    private const int MeasureCount = 16, AbsencePlace = 9;

    /// <summary>A posterior under e^−12 is no worse evidence.</summary>
    private const int HighestCostQ8 = 12 * Fixed.OneQ8;

    /// <summary>An alignment may be off by this many steps.</summary>
    private const int SlackSteps = 2;

    /// <summary>A phone whose best posterior is under e^−3 adds to the evidence of a missing syllable.</summary>
    private const int AbsentCostQ8 = 3 * Fixed.OneQ8;

    private readonly int[] _heardQ15 = new int[phoneCount];

    public static int Length(int phoneCount) =>
        (MeasureCount + 2 * phoneCount + Simd.ShortLanes - 1) & -Simd.ShortLanes;

    /// <summary>In nats: how far a phone, and those before it in its word, are absent.</summary>
    public static int AbsenceQ8(Candidate candidate, int index)
    {
        int length = candidate.PhoneFeaturesQ8.Length / candidate.Phones.Count;
        return 2 * candidate.PhoneFeaturesQ8[index * length + AbsencePlace];
    }

    public void Measure(Candidate candidate)
    {
        int length = Length(phoneCount);
        candidate.MakeRoom(length);
        foreach (PhrasePart part in candidate.Parts)
        {
            int absenceQ8 = 0;
            for (int index = part.FirstPhone; index < part.FirstPhone + part.PhoneCount; index++)
            {
                Span<short> rowQ8 = candidate.PhoneFeaturesQ8.Slice(index * length, length);
                var row = new FeatureRow(rowQ8, math);
                row.Add(index == part.FirstPhone);
                row.Add(index == part.FirstPhone + part.PhoneCount - 1);
                AddFit(ref row, candidate.Phones[index], ref absenceQ8);
                AddSound(ref row, candidate, index);
                AddHeard(ref row, candidate.Phones[index]);
                rowQ8[MeasureCount + phoneCount + candidate.Phones[index].Phone] = Fixed.OneQ8;
            }
        }
    }

    /// <param name="absenceQ8">
    /// A cumulative sum (CUSUM) over the word's phones so far. One faint phone is common; several in a row are not.
    /// </param>
    private void AddFit(ref FeatureRow row, AlignedPhone aligned, ref int absenceQ8)
    {
        (int phone, int first, int end, int misfitQ8, int worstQ8) = aligned;
        (int sumQ8, int lowestQ8, int nearbyQ8, int doubtQ8) = (0, HighestCostQ8, HighestCostQ8, 0);
        for (int step = Math.Max(first - SlackSteps, stream.FirstScore);
            step < Math.Min(end + SlackSteps, stream.FramesReady);
            step++)
        {
            int costQ8 = Math.Min((int)stream.PhoneCostsQ8(step)[phone], HighestCostQ8);
            nearbyQ8 = Math.Min(nearbyQ8, costQ8);
            if (step >= first && step < end && !aligned.IsStalledIn(step, stream[step]))
            {
                (sumQ8, lowestQ8) = (sumQ8 + costQ8, Math.Min(lowestQ8, costQ8));
                doubtQ8 += Lowest(stream.PhoneCostsQ8(step));
            }
        }

        absenceQ8 = Math.Max(absenceQ8 + lowestQ8 - AbsentCostQ8, 0);
        row.AddLog(aligned.SpokenSteps, usualBits: 1);
        row.AddCompressed(misfitQ8);
        row.Add(misfitQ8 / 6);
        row.Add(worstQ8 / 3);
        row.Add(sumQ8 / aligned.SpokenSteps / 2);
        row.Add(lowestQ8 / 2);
        row.Add(nearbyQ8 / 2);
        row.Add(absenceQ8 / 2);
        row.Add(2 * doubtQ8 / aligned.SpokenSteps);
    }

    private void AddSound(ref FeatureRow row, Candidate candidate, int index)
    {
        (int phone, int first, int end, _, _) = candidate.Phones[index];
        int before = candidate.Phones[Math.Max(index - 1, 0)].Phone;
        int after = candidate.Phones[Math.Min(index + 1, candidate.Phones.Count - 1)].Phone;
        (int peakQ8, int foreignQ8, int loudForeignQ8, int fillerSteps) = (AcousticStream.NoPowerQ8, 0, 0, 0);
        for (int step = first; step < end; step++)
        {
            ReadOnlySpan<short> costsQ8 = stream.PhoneCostsQ8(step);
            int nearestQ8 = Math.Min(costsQ8[phone], Math.Min(costsQ8[before], costsQ8[after]));
            int ownQ8 = Math.Max(stream[step].SpeechQ8 - (math.NegativeExpQ15(nearestQ8) >> 7), 0);
            ownQ8 = phone == 0 ? stream[step].SpeechQ8 : ownQ8;
            foreignQ8 += ownQ8;
            loudForeignQ8 += Fixed.MultiplyQ15(ownQ8, PhraseFeatures.NearnessQ15(stream[step], candidate, math));
            peakQ8 = Math.Max(peakQ8, stream[step].PowerQ8);
            fillerSteps += roles[step] == SpeechRole.Filler ? 1 : 0;
        }

        row.AddLevel(peakQ8, candidate.LevelQ8);
        row.Add(Math.Max(peakQ8 - stream[first].NoiseQ8, 0) / 3);
        row.AddCompressed(foreignQ8);
        row.AddCompressed(loudForeignQ8);
        row.AddLog(1 + (phone == 0 ? fillerSteps : candidate.Phones[index].StalledSteps), usualBits: 0);
    }

    /// <summary>The root of each phone's mean posterior, which shows the faint ones too.</summary>
    private void AddHeard(ref FeatureRow row, AlignedPhone aligned)
    {
        _heardQ15.AsSpan().Clear();
        for (int step = aligned.FirstStep; step < aligned.EndStep; step++)
        {
            ReadOnlySpan<short> costsQ8 = stream.PhoneCostsQ8(step);
            for (int phone = 0; phone < costsQ8.Length && !aligned.IsStalledIn(step, stream[step]); phone++)
            {
                _heardQ15[phone] += math.NegativeExpQ15(costsQ8[phone] >> 1);
            }
        }

        foreach (int sumQ15 in _heardQ15)
        {
            row.Add(sumQ15 / aligned.SpokenSteps >> 6);
        }
    }

    private static int Lowest(ReadOnlySpan<short> values)
    {
        int lowest = short.MaxValue;
        foreach (short value in values)
        {
            lowest = Fixed.Min(lowest, value);
        }

        return lowest;
    }
}
