<!-- Trimming keeps every resource of an assembly that is used at all. These are for other devices. -->
<linker>
  <assembly fullname="Iot.Device.Bindings">
    <resource name="Iot.Device.Bindings.BigFontMap.txt" action="remove" />
    <resource name="Iot.Device.Bindings.firmware.bin" action="remove" />
    <resource name="Iot.Device.Bindings.signature.bin" action="remove" />
  </assembly>
</linker>
