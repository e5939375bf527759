using System.Runtime.InteropServices;
using Earshot.Text;
using TorchSharp;

namespace Earshot.Trainer.Learning;

/// <summary>The start of the native library.</summary>
internal static partial class LibTorch
{
    /// <summary>glibc's M_TRIM_THRESHOLD, M_TOP_PAD and M_MMAP_THRESHOLD.</summary>
    private static readonly (int Option, int Bytes)[] HeapOptions = [(-1, 1 << 30), (-2, 1 << 27), (-3, 1 << 25)];

    /// <exception cref="InputException">It cannot be loaded.</exception>
    public static void Start()
    {
        try
        {
            // Each core takes whole slices instead, which scales far better for matrices this small.
            torch.set_num_threads(1);
        }
        catch (Exception fault) when (fault is TypeInitializationException or DllNotFoundException)
        {
            throw new InputException(
                "libtorch cannot be loaded; it needs x64 Linux and the libstdc++ of GCC 13 or later, "
                + "which LD_PRELOAD can name");
        }

        // Otherwise each tensor's pages go back to the kernel, and are faulted in and cleared again for the next.
        // An option that is refused only costs time.
        foreach ((int option, int bytes) in HeapOptions)
        {
            _ = SetHeapOption(option, bytes);
        }
    }

    [LibraryImport("libc", EntryPoint = "mallopt")]
    private static partial int SetHeapOption(int option, int value);
}
