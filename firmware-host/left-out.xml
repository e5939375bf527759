<!-- Data that trimming would keep, though the program has no use for it. No code is removed or replaced here. -->
<linker>
  <!-- Every resource of an assembly is kept if any of its code is used. These are for other devices. -->
  <assembly fullname="Iot.Device.Bindings">
    <resource name="Iot.Device.Bindings.BigFontMap.txt" action="remove" />
    <resource name="Iot.Device.Bindings.firmware.bin" action="remove" />
    <resource name="Iot.Device.Bindings.signature.bin" action="remove" />
  </assembly>
</linker>
