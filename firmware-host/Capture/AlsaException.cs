using System.Runtime.InteropServices;

namespace Earshot.Host.Capture;

/// <summary>A call to libasound has failed.</summary>
internal sealed class AlsaException(Errno error) : Exception(Marshal.GetPInvokeErrorMessage((int)error))
{
    public Errno Error => error;

    public static void ThrowIfFailed(int result)
    {
        if (result < 0)
        {
            throw new AlsaException((Errno)(-result));
        }
    }
}
