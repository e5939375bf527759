<!--
  The roots of trimming. Nothing in the program or its packages is reached by reflection, so the entry point is the
  only one. A trim or AOT warning fails the build: settle it here, for the one member concerned, with the reason.
-->
<linker>
  <assembly fullname="earshot">
    <type fullname="Earshot.Host.Program" preserve="nothing">
      <method name="Main" />
    </type>
  </assembly>
</linker>
