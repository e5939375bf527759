using System.Reflection;
using System.Reflection.Emit;

namespace Earshot.Tests.Unit.Core;

/// <summary>Reads the core's IL. Floating point could round differently on x64 and ARM64.</summary>
public class IntegerOnlyTests
{
    private const BindingFlags Declared = BindingFlags.Public | BindingFlags.NonPublic
        | BindingFlags.Static | BindingFlags.Instance | BindingFlags.DeclaredOnly;

    private static readonly Type[] FloatingTypes = [typeof(float), typeof(double), typeof(Half), typeof(decimal)];

    private static readonly Dictionary<short, OpCode> OpCodesByValue =
        typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)!).ToDictionary(code => code.Value);

    [Fact]
    public void The_core_has_no_floating_point_except_where_public_units_are_converted()
    {
        string[] conversions =
        [
            "Recognition.PrintMembers",
            "Recognition.get_Confidence",
            "Recognition.get_SlotConfidence",
            "RecognizerOptions.get_Threshold",
            "RecognizerOptions.set_Threshold",
            "SlotValue.get_Number",
        ];
        Assert.Equal(conversions, FloatingMethods(typeof(Model).Assembly.GetTypes()));
    }

    [Fact]
    public void The_scan_finds_floating_point_however_it_hides() => Assert.Equal(
        ["Offenders.ByCall", "Offenders.ByConversion", "Offenders.ByVector"], FloatingMethods([typeof(Offenders)]));

    private static string[] FloatingMethods(Type[] types) =>
    [
        .. types.SelectMany(type => type.GetMethods(Declared).Concat<MethodBase>(type.GetConstructors(Declared)))
            .Where(method => IsFloating(method) || BodyIsFloating(method))
            .Select(method => $"{method.DeclaringType!.Name}.{method.Name}")
            .Order(StringComparer.Ordinal),
    ];

    private static bool IsFloating(MemberInfo? member) => member switch
    {
        Type type => FloatingTypes.Contains(type) || IsFloating(type.GetElementType())
            || type.GenericTypeArguments.Any(IsFloating),
        FieldInfo field => IsFloating(field.FieldType),
        MethodBase method => IsFloating(method.DeclaringType)
            || IsFloating((method as MethodInfo)?.ReturnType)
            || method.GetParameters().Any(parameter => IsFloating(parameter.ParameterType))
            || (method.IsGenericMethod && method.GetGenericArguments().Any(IsFloating)),
        _ => false,
    };

    private static bool BodyIsFloating(MethodBase method)
    {
        byte[] il = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        for (int at = 0; at < il.Length;)
        {
            OpCode code = OpCodesByValue[il[at] == 0xFE ? (short)(0xFE00 | il[at + 1]) : il[at]];
            at += code.Size;
            bool namesMember = code.OperandType is OperandType.InlineMethod or OperandType.InlineField
                or OperandType.InlineType or OperandType.InlineTok;
            if (code.Name!.Split('.').Any(part => part is "r" or "r4" or "r8")
                || (namesMember && IsFloating(method.Module.ResolveMember(
                    BitConverter.ToInt32(il, at),
                    method.DeclaringType!.GetGenericArguments(),
                    method.IsGenericMethod ? method.GetGenericArguments() : null))))
            {
                return true;
            }

            at += code.OperandType switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 => 8,
                OperandType.InlineSwitch => 4 + 4 * BitConverter.ToInt32(il, at),
                _ => 4,
            };
        }

        return false;
    }

    private static class Offenders
    {
        public static int ByConversion(int value) => (int)(value / 2.5);

        public static int ByCall(TimeSpan time) => (int)time.TotalSeconds;

        public static int ByVector() => System.Runtime.Intrinsics.Vector128<float>.Count;

        public static int Innocent(int value) => value / 2;
    }
}
