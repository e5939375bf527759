using System.Reflection;
using System.Runtime.InteropServices;
using Earshot.Text;

namespace Earshot.Native;

/// <summary>The functions of <c>earshot.h</c>, which documents them. No exception leaves one.</summary>
internal static unsafe class Exports
{
    private static readonly CText NoError = new(""), NoMemory = new("there is not enough memory; give less at once");

    private static readonly CText Version = new(
        typeof(Exports).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion);

    [ThreadStatic]
    private static CText? _lastError;

    [ThreadStatic]
    private static CText? _lastReply;

    [UnmanagedCallersOnly(EntryPoint = "earshot_version")]
    public static byte* GetVersion() => Version.Pointer;

    [UnmanagedCallersOnly(EntryPoint = "earshot_last_error")]
    public static byte* GetLastError() => (_lastError ?? NoError).Pointer;

    [UnmanagedCallersOnly(EntryPoint = "earshot_model_load")]
    public static Status LoadModel(byte* path, nint* model) => Create(model, () => NativeModel.Load(Optional(path)));

    [UnmanagedCallersOnly(EntryPoint = "earshot_model_compile")]
    public static Status Compile(byte* path, byte* options, nint* model) => Create(
        model, () => NativeModel.Compile(own => Grammar.Load(Required(path, nameof(path)), own), Optional(options)));

    [UnmanagedCallersOnly(EntryPoint = "earshot_model_compile_text")]
    public static Status CompileText(byte* text, byte* options, nint* model) => Create(
        model, () => NativeModel.Compile(own => Grammar.Parse(Required(text, nameof(text)), own), Optional(options)));

    [UnmanagedCallersOnly(EntryPoint = "earshot_model_remarks")]
    public static Status GetRemarks(nint model, byte** remarks)
    {
        try
        {
            Clear((nint*)remarks);
            *remarks = ModelOf(model).Remarks.Pointer;
            return Status.Ok;
        }
        catch (Exception fault)
        {
            return Fail(fault);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "earshot_model_destroy")]
    public static void DestroyModel(nint model) => Handles.Remove<NativeModel>(model);

    [UnmanagedCallersOnly(EntryPoint = "earshot_recognizer_create")]
    public static Status CreateRecognizer(nint model, byte* options, nint* recognizer) =>
        Create(recognizer, () => new NativeRecognizer(ModelOf(model), Optional(options)));

    [UnmanagedCallersOnly(EntryPoint = "earshot_recognizer_accept")]
    public static Status Accept(nint recognizer, short* samples, nuint count)
    {
        try
        {
            RecognizerOf(recognizer).Accept(SpanOf(samples, count));
            return Status.Ok;
        }
        catch (Exception fault)
        {
            return Fail(fault);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "earshot_recognizer_accept_with_reference")]
    public static Status AcceptWithReference(
        nint recognizer, short* samples, nuint count, short* reference, nuint referenceCount)
    {
        try
        {
            RecognizerOf(recognizer).AcceptWithReference(SpanOf(samples, count), SpanOf(reference, referenceCount));
            return Status.Ok;
        }
        catch (Exception fault)
        {
            return Fail(fault);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "earshot_recognizer_finish")]
    public static Status Finish(nint recognizer) => Guard(() => RecognizerOf(recognizer).Finish());

    [UnmanagedCallersOnly(EntryPoint = "earshot_recognizer_poll")]
    public static Status Poll(nint recognizer, byte** heard)
    {
        try
        {
            Clear((nint*)heard);
            *heard = RecognizerOf(recognizer).Poll() is CText text ? text.Pointer : null;
            return Status.Ok;
        }
        catch (Exception fault)
        {
            return Fail(fault);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "earshot_recognizer_order")]
    public static Status Order(nint recognizer, byte* order, byte** reply)
    {
        CText? answer = null;
        Status status = Guard(() =>
        {
            string text = Required(order, nameof(order));
            if (RecognizerOf(recognizer).Answer(text, line => answer = new CText(line)) is string fault)
            {
                throw new InputException(fault);
            }
        });
        _lastReply = answer;
        if (reply is not null)
        {
            *reply = _lastReply is null ? null : _lastReply.Pointer;
        }

        return status;
    }

    [UnmanagedCallersOnly(EntryPoint = "earshot_recognizer_destroy")]
    public static void DestroyRecognizer(nint recognizer) => Handles.Remove<NativeRecognizer>(recognizer);

    private static Status Create(nint* handle, Func<object> create) => Guard(() =>
    {
        Clear(handle);
        *handle = Handles.Add(create());
    });

    /// <summary>The calls that come for every block of audio do without it, as it allocates.</summary>
    private static Status Guard(Action work)
    {
        try
        {
            work();
            return Status.Ok;
        }
        catch (Exception fault)
        {
            return Fail(fault);
        }
    }

    private static Status Fail(Exception fault)
    {
        Status status = fault switch
        {
            BadCallException => Status.BadCall,
            InputException or GrammarException => Status.BadInput,
            OutOfMemoryException => Status.NoMemory,
            _ => Status.Internal,
        };
        _lastError = status == Status.NoMemory ? NoMemory : new CText(
            status == Status.Internal
                ? $"this is a fault of Earshot's own; please report it: {fault.Message}"
                : fault.Message);
        return status;
    }

    private static NativeModel ModelOf(nint handle) => Handles.Get<NativeModel>(handle, "model");

    private static NativeRecognizer RecognizerOf(nint handle) => Handles.Get<NativeRecognizer>(handle, "recognizer");

    private static void Clear(nint* result) =>
        *(result is null ? throw new BadCallException("the place for the result is null; pass one") : result) = 0;

    private static string? Optional(byte* text) => Marshal.PtrToStringUTF8((nint)text);

    private static string Required(byte* text, string name) =>
        Optional(text) ?? throw new BadCallException($"the {name} is null; pass some text");

    private static ReadOnlySpan<short> SpanOf(short* samples, nuint count) =>
        count > int.MaxValue || (samples is null && count > 0)
            ? throw new BadCallException("the samples are null, or over 2,147,483,647 at once; check the call")
            : new ReadOnlySpan<short>(samples, (int)count);
}
