<!--
  What trimming must keep although no code refers to it. Earshot uses no reflection, so the one entry is data that is
  looked up by name: the built-in model.
-->
<linker>
  <assembly fullname="Earshot.Core">
    <type fullname="Earshot.Model" preserve="nothing">
      <method name="get_BuiltIn" />
    </type>
  </assembly>
</linker>
