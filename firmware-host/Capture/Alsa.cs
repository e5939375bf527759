using System.Runtime.InteropServices;
using Earshot.Text;
using Microsoft.Win32.SafeHandles;

namespace Earshot.Host.Capture;

/// <summary>
/// The part of libasound that capture and playback need, under its own names. A call that fails returns a negative
/// errno. The library is loaded on first use, so the other commands run without it.
/// </summary>
internal static unsafe partial class Alsa
{
    public const int StreamPlayback = 0, StreamCapture = 1;
    public const int FormatS16 = 2;
    public const int AccessInterleaved = 3;
    public const int ModeNonBlocking = 1;

    /// <summary>SND_PCM_NO_AUTO_RESAMPLE and SND_PCM_NO_AUTO_CHANNELS.</summary>
    public const int ModeOwnRateAndChannels = 0x10000 | 0x20000;

    /// <summary>SND_PCM_NO_AUTO_FORMAT.</summary>
    public const int ModeOwnFormat = 0x40000;

    private const string Library = "libasound.so.2";

    /// <summary>Call this first. It also stops the library from printing its own account of each failure.</summary>
    /// <exception cref="InputException">The library is not installed.</exception>
    public static void Load()
    {
        try
        {
            _ = snd_lib_error_set_handler(&Ignore);
        }
        catch (DllNotFoundException fault)
        {
            throw new InputException(
                "a sound card needs libasound, which is not installed; run \"sudo apt install alsa-utils\"", fault);
        }
    }

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int snd_pcm_open(out Pcm pcm, string name, int stream, int mode);

    [LibraryImport(Library)]
    public static partial int snd_pcm_prepare(Pcm pcm);

    [LibraryImport(Library)]
    public static partial int snd_pcm_wait(Pcm pcm, int milliseconds);

    [LibraryImport(Library)]
    public static partial nint snd_pcm_readi(Pcm pcm, Span<byte> buffer, nuint frames);

    [LibraryImport(Library)]
    public static partial nint snd_pcm_writei(Pcm pcm, ReadOnlySpan<short> buffer, nuint frames);

    [LibraryImport(Library)]
    public static partial int snd_pcm_set_params(
        Pcm pcm, int format, int access, int channels, int rate, int mayResample, int latencyMicroseconds);

    [LibraryImport(Library)]
    public static partial nuint snd_pcm_hw_params_sizeof();

    [LibraryImport(Library)]
    public static partial int snd_pcm_hw_params_any(Pcm pcm, Span<byte> choices);

    [LibraryImport(Library)]
    public static partial int snd_pcm_hw_params_set_access(Pcm pcm, Span<byte> choices, int access);

    [LibraryImport(Library)]
    public static partial int snd_pcm_hw_params_set_format(Pcm pcm, Span<byte> choices, int format);

    [LibraryImport(Library)]
    public static partial int snd_pcm_hw_params_set_channels_near(Pcm pcm, Span<byte> choices, ref int channels);

    [LibraryImport(Library)]
    public static partial int snd_pcm_hw_params_set_channels_min(Pcm pcm, Span<byte> choices, ref int channels);

    [LibraryImport(Library)]
    public static partial int snd_pcm_hw_params_set_rate_min(Pcm pcm, Span<byte> choices, ref int rate, nint side = 0);

    [LibraryImport(Library)]
    public static partial int snd_pcm_hw_params_set_rate_near(Pcm pcm, Span<byte> choices, ref int rate, nint side = 0);

    [LibraryImport(Library)]
    public static partial int snd_pcm_hw_params_set_period_size_near(
        Pcm pcm, Span<byte> choices, ref nuint frames, nint side = 0);

    [LibraryImport(Library)]
    public static partial int snd_pcm_hw_params_set_buffer_size_near(Pcm pcm, Span<byte> choices, ref nuint frames);

    [LibraryImport(Library)]
    public static partial int snd_pcm_hw_params(Pcm pcm, Span<byte> choices);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int snd_device_name_hint(int card, string kind, out nint* hints);

    /// <summary>The text is the caller's to free, which the marshaller does.</summary>
    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial string? snd_device_name_get_hint(nint hint, string field);

    [LibraryImport(Library)]
    public static partial int snd_device_name_free_hint(nint* hints);

    [LibraryImport(Library)]
    private static partial int snd_pcm_close(nint pcm);

    [LibraryImport(Library)]
    private static partial int snd_lib_error_set_handler(delegate* unmanaged<void> handler);

    // It is called like printf. On Linux the caller clears up the arguments, so they need not be declared.
    [UnmanagedCallersOnly]
    private static void Ignore()
    {
    }

    /// <summary>An open <c>snd_pcm_t</c>.</summary>
    public sealed class Pcm() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
    {
        /// <summary>A device that moves nothing for this long has hung. Bluetooth takes seconds to start.</summary>
        private const int PatienceMilliseconds = 5000;

        /// <summary>Readies it for another try. Returns whether it had stopped, with samples lost.</summary>
        /// <param name="result">That of a read or a write which moved no frame.</param>
        /// <exception cref="AlsaException">The device has failed.</exception>
        public bool WaitOrRecover(int result)
        {
            if (result == 0 || (Errno)(-result) == Errno.NothingYet)
            {
                result = snd_pcm_wait(this, PatienceMilliseconds) is not 0 and int waited
                    ? waited
                    : throw new AlsaException(Errno.TimedOut);
            }

            // The next read starts it, or the writes that fill it.
            bool hasStopped = (Errno)(-result) is Errno.Overrun or Errno.Suspended;
            if ((Errno)(-result) != Errno.Interrupted)
            {
                AlsaException.ThrowIfFailed(hasStopped ? snd_pcm_prepare(this) : result);
            }

            return hasStopped;
        }

        protected override bool ReleaseHandle() => snd_pcm_close(handle) == 0;
    }
}
