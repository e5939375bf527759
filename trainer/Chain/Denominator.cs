using System.Runtime.Intrinsics;
using Earshot.Compiling;
using Lanes = System.Runtime.Intrinsics.Vector256<float>;

namespace Earshot.Trainer.Chain;

/// <summary>
/// The forward-backward algorithm over all phone sequences, whose states are the biphones. It runs eight sequences at
/// once, one in each lane, and each may start and end anywhere. It is for one thread.
/// </summary>
internal sealed class Denominator
{
    public const int LaneCount = 8;

    /// <summary>A leaky HMM: each state gets this much in each step, which keeps all numbers normal.</summary>
    private const float Leak = 1e-12f;

    private readonly BiphoneTying _tying;
    private readonly int _phoneCount;
    private readonly int _stateCount;

    /// <summary>By phone, next phone and left phone; and by phone, left phone and next phone.</summary>
    private readonly float[] _forward, _backward;

    private readonly Lanes[] _alphas;
    private readonly Lanes[] _scales;
    private readonly Lanes[] _betas;
    private readonly Lanes[] _entering;
    private readonly Lanes[] _moved;

    public Denominator(BiphoneTying tying, PhoneTrigram trigram, int stepCount)
    {
        (_tying, _phoneCount, _stateCount) = (tying, tying.Phones.Length, tying.EntryPdfs.Length);
        int[] phones = [.. Enumerable.Range(0, _phoneCount)];
        _forward =
            [.. from phone in phones from next in phones from left in phones select trigram.After(left, phone)[next]];
        _backward =
            [.. from phone in phones from left in phones from next in phones select trigram.After(left, phone)[next]];
        _alphas = new Lanes[(stepCount + 1) * _stateCount];
        _scales = new Lanes[stepCount];
        (_betas, _entering, _moved) = (new Lanes[_stateCount], new Lanes[_stateCount], new Lanes[_stateCount]);
        _alphas.AsSpan(0, _stateCount).Fill(Vector256.Create(1f / _stateCount));
    }

    /// <summary>Returns the log likelihood of each sequence.</summary>
    /// <param name="likelihoods">By step and pdf. The highest of a step is about 1.</param>
    /// <param name="occupancies">Receives the posterior of each.</param>
    public Lanes Run(ReadOnlySpan<Lanes> likelihoods, Span<Lanes> occupancies)
    {
        (int pdfCount, Lanes total) = (_tying.PdfCount, Lanes.Zero);
        for (int step = 0; step < _scales.Length; step++)
        {
            total += Vector256.Log(Forward(step, likelihoods.Slice(step * pdfCount, pdfCount)));
        }

        occupancies.Clear();
        _betas.AsSpan().Fill(Lanes.One);
        for (int step = _scales.Length - 1; step >= 0; step--)
        {
            Backward(step, likelihoods.Slice(step * pdfCount, pdfCount), occupancies.Slice(step * pdfCount, pdfCount));
        }

        return total;
    }

    private Span<Lanes> Alphas(int step) => _alphas.AsSpan(step * _stateCount, _stateCount);

    /// <summary>Returns what the step's likelihoods multiplied the total by.</summary>
    private Lanes Forward(int step, ReadOnlySpan<Lanes> likelihoods)
    {
        Span<Lanes> before = Alphas(step), after = Alphas(step + 1);
        Transit(_forward, before, _moved);
        Lanes sum = Lanes.Zero;
        for (int phone = 0, state = 0; phone < _phoneCount; phone++)
        {
            for (int left = 0; left < _phoneCount; left++, state++)
            {
                sum += after[state] = before[state] * likelihoods[_tying.LoopPdfs[state]]
                    + _moved[left * _phoneCount + phone] * likelihoods[_tying.EntryPdfs[state]];
            }
        }

        Lanes scale = _scales[step] = Lanes.One / sum, leak = Vector256.Create(Leak);
        foreach (ref Lanes alpha in after)
        {
            alpha = Vector256.MultiplyAddEstimate(alpha, scale, leak);
        }

        return sum;
    }

    private void Backward(int step, ReadOnlySpan<Lanes> likelihoods, Span<Lanes> occupancies)
    {
        Span<Lanes> before = Alphas(step), after = Alphas(step + 1);
        (Lanes scale, Lanes sum, Lanes leak) = (_scales[step], Lanes.Zero, Vector256.Create(Leak));
        for (int phone = 0, state = 0; phone < _phoneCount; phone++)
        {
            for (int left = 0; left < _phoneCount; left++, state++)
            {
                (int loopPdf, int entryPdf, Lanes beta) =
                    (_tying.LoopPdfs[state], _tying.EntryPdfs[state], _betas[state]);
                Lanes staying = _betas[state] = beta * likelihoods[loopPdf] * scale;
                (Lanes all, Lanes stayed) = (after[state] * beta, before[state] * staying);
                occupancies[loopPdf] += stayed;
                occupancies[entryPdf] += all - stayed;
                sum += all;
                _entering[left * _phoneCount + phone] = beta * likelihoods[entryPdf] * scale;
            }
        }

        Lanes norm = Lanes.One / sum;
        Transit(_backward, _entering, _moved);
        for (int state = 0; state < _stateCount; state++)
        {
            _betas[state] = Vector256.MultiplyAddEstimate(_betas[state] + _moved[state], norm, leak);
        }

        foreach (ref Lanes occupancy in occupancies)
        {
            occupancy *= norm;
        }
    }

    /// <summary>For each phone, a square matrix times a vector. Eight rows at a time hide the sums' latency.</summary>
    private unsafe void Transit(float[] matrices, ReadOnlySpan<Lanes> inputs, Span<Lanes> outputs)
    {
        const int Rows = 8;
        int count = _phoneCount;
        fixed (float* weights = matrices)
        fixed (Lanes* allInputs = inputs, allOutputs = outputs)
        {
            for (int phone = 0; phone < count; phone++)
            {
                Lanes* x = allInputs + phone * count;
                int row = phone * count;
                for (; row + Rows <= (phone + 1) * count; row += Rows)
                {
                    Lanes a = default, b = default, c = default, d = default;
                    Lanes e = default, f = default, g = default, h = default;
                    float* upper = weights + row * count, lower = upper + 4 * count;
                    for (nint i = 0, one = count, two = 2 * one, three = 3 * one; i < one; i++, upper++, lower++)
                    {
                        Lanes input = x[i];
                        a = Vector256.MultiplyAddEstimate(input, Vector256.Create(upper[0]), a);
                        b = Vector256.MultiplyAddEstimate(input, Vector256.Create(upper[one]), b);
                        c = Vector256.MultiplyAddEstimate(input, Vector256.Create(upper[two]), c);
                        d = Vector256.MultiplyAddEstimate(input, Vector256.Create(upper[three]), d);
                        e = Vector256.MultiplyAddEstimate(input, Vector256.Create(lower[0]), e);
                        f = Vector256.MultiplyAddEstimate(input, Vector256.Create(lower[one]), f);
                        g = Vector256.MultiplyAddEstimate(input, Vector256.Create(lower[two]), g);
                        h = Vector256.MultiplyAddEstimate(input, Vector256.Create(lower[three]), h);
                    }

                    Lanes* y = allOutputs + row;
                    (y[0], y[1], y[2], y[3], y[4], y[5], y[6], y[7]) = (a, b, c, d, e, f, g, h);
                }

                for (; row < (phone + 1) * count; row++)
                {
                    allOutputs[row] = Lanes.Zero;
                    for (int i = 0; i < count; i++)
                    {
                        allOutputs[row] += x[i] * weights[row * count + i];
                    }
                }
            }
        }
    }
}
