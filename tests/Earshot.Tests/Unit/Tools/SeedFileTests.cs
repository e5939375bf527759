using Earshot.Compensation;
using Earshot.Text;
using Earshot.Tools;
using Earshot.Tools.Compiling;
using Earshot.Tools.Quantization;

namespace Earshot.Tests.Unit.Tools;

public sealed class SeedFileTests : IDisposable
{
    private const int Bands = Earshot.Features.Frames.BandCount;

    private readonly Scratch _scratch = new();

    /// <summary>A front end as retraining would leave it: the same tables, and another prior.</summary>
    private static FrontEnd Retrained => SeedFile.FrontEnd with
    {
        Prior = new SpeechPrior([0], new short[Bands], [.. Enumerable.Repeat<short>(512, Bands)], ModelTables.Math),
    };

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Another_front_end_is_refused_with_both_names()
    {
        (uint own, uint other) = (SeedFile.FingerprintOf(SeedFile.FrontEnd), SeedFile.FingerprintOf(Retrained));

        Assert.Same(SeedFile.FrontEnd, SeedFile.Require(own, "a bridge", "learn it again"));
        Assert.Equal(
            $"a bridge needs front end {other:x8}, but seed.earshot has {own:x8}; learn it again",
            Assert.Throws<InputException>(() => SeedFile.Require(other, "a bridge", "learn it again")).Message);
    }

    [Fact]
    public void A_bridge_keeps_the_front_end_that_it_was_learned_behind_whatever_the_seed_has()
    {
        Bridge bridge = Bridge.Load(Stored.PathOf("phones.bridge")) with { FrontEnd = Retrained };
        string path = _scratch.Write("own.bridge", bridge.ToBytes());

        Call.Tool([.. Stored.Compile(Stored.PathOf("phrases.txt"), _scratch["m"]), "--bridge", path]).Succeeded();

        Assert.Equal(SeedFile.FingerprintOf(Retrained), SeedFile.FingerprintOf(Model.Load(_scratch["m"]).FrontEnd));
    }
}
