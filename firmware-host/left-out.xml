<!-- What trimming would keep, though the program has no use for it. A name that has gone stale fails the build. -->
<linker>
  <!-- Every resource of an assembly is kept if any of its code is used. These are for other devices. -->
  <assembly fullname="Iot.Device.Bindings">
    <resource name="Iot.Device.Bindings.BigFontMap.txt" action="remove" />
    <resource name="Iot.Device.Bindings.firmware.bin" action="remove" />
    <resource name="Iot.Device.Bindings.signature.bin" action="remove" />
  </assembly>

  <!-- Terminal explains a wrong call itself, and never invokes one. -->
  <assembly fullname="System.CommandLine">
    <type fullname="System.CommandLine.Invocation.ParseErrorAction">
      <method signature="System.Int32 Invoke(System.CommandLine.ParseResult)" body="remove" />
    </type>
  </assembly>

  <!--
    PKCS #12, which is 0.3 MB. Our certificates are PEM. TLS would use it for .NET's own stores in the home folder,
    which here are always empty, and for downloaded certificates, of which there are none without an HTTP client.
  -->
  <assembly fullname="System.Security.Cryptography">
    <type fullname="System.Security.Cryptography.X509Certificates.OpenSslDirectoryBasedStoreProvider">
      <method signature="System.Void Add(System.Security.Cryptography.X509Certificates.ICertificatePal)" body="stub" />
      <method body="stub"
        signature="System.Void CloneTo(System.Security.Cryptography.X509Certificates.X509Certificate2Collection)" />
    </type>
    <type fullname="System.Security.Cryptography.X509Certificates.X509CertificateLoader">
      <method body="remove"
        signature="System.Security.Cryptography.X509Certificates.ICertificatePal LoadPkcs12Pal(System.ReadOnlySpan`1&lt;System.Byte&gt;,System.ReadOnlySpan`1&lt;System.Char&gt;,System.Security.Cryptography.X509Certificates.X509KeyStorageFlags,System.Security.Cryptography.X509Certificates.Pkcs12LoaderLimits)" />
    </type>
  </assembly>
</linker>
