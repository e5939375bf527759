using Earshot.Compiling;

namespace Earshot.Trainer.Data;

/// <summary>A phone of an alignment, and the frame at which it starts. It lasts until the next one does.</summary>
internal readonly record struct PhoneSpan(int Phone, int Start)
{
    public bool IsSilence => Phone == BiphoneTying.Silence;
}
