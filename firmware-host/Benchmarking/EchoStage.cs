using Earshot.Enhancement;

namespace Earshot.Host.Benchmarking;

/// <summary>Times a copy of the echo canceller, and measures what it takes off the microphone.</summary>
internal sealed class EchoStage
{
    /// <summary>A block, and as much again for what was held back.</summary>
    private readonly short[] _output = new short[2 * IBenchAudio.BlockSamples];

    private readonly BestTime _time = new();
    private int _count;
    private double _inputEnergy, _outputEnergy;

    public EchoStage(Model model, int referenceChannels) =>
        Canceller = model.FrontEnd.CreateEchoCanceller(referenceChannels, samples =>
        {
            samples.CopyTo(_output.AsSpan(_count));
            _count += samples.Length;
        });

    public EchoCanceller Canceller { get; }

    public long PassNs => _time.Ns;

    /// <summary>
    /// The microphone's energy over the output's, in dB; of echo alone, that is the ERLE. It is the energy of the first
    /// differences, which weighs the bass as little as the front end does.
    /// </summary>
    public double RemovedDb => 10 * Math.Log10((_inputEnergy + 1) / (_outputEnergy + 1));

    /// <summary>Returns the output so far, which is valid until the next call.</summary>
    public ReadOnlySpan<short> Accept(ReadOnlySpan<short> block, ReadOnlySpan<short> reference)
    {
        long startNs = Clock.NowNs;
        Canceller.Accept(block, reference);
        _time.Add(Clock.NowNs - startNs);
        _time.EndBlock();
        _inputEnergy += EnergyOf(block);
        return TakeOutput();
    }

    /// <summary>Returns the rest of the output.</summary>
    public ReadOnlySpan<short> Flush()
    {
        Canceller.Flush();
        return TakeOutput();
    }

    public void EndPass()
    {
        Canceller.Reset();
        _time.EndPass();
    }

    private static long EnergyOf(ReadOnlySpan<short> samples)
    {
        long energy = 0;
        for (int i = 1; i < samples.Length; i++)
        {
            long difference = samples[i] - samples[i - 1];
            energy += difference * difference;
        }

        return energy;
    }

    private ReadOnlySpan<short> TakeOutput()
    {
        ReadOnlySpan<short> output = _output.AsSpan(0, _count);
        _outputEnergy += EnergyOf(output);
        _count = 0;
        return output;
    }
}
