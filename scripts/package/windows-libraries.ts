/**
 * Checks that every Windows binary of a package loads on a clean Windows 10. The build machine cannot tell:
 * it has the Visual C++ runtime and much else that a user may lack.
 */
import { readdirSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { readImports, type Import } from './pe-imports.ts';

const BINARY = /\.(node|dll|exe)$/i;

/** Part of Windows 10 itself. Never add a redistributable, such as vcruntime140 or msvcp140. */
const SYSTEM_LIBRARIES = new Set(
  `advapi32 avrt bcrypt bcryptprimitives bluetoothapis bthprops.cpl cfgmgr32 combase comctl32 comdlg32
  coremessaging credui crypt32 cryptbase cryptui d2d1 d3d9 d3d11 d3d12 d3dcompiler_47 dbghelp dcomp dhcpcsvc
  dnsapi dwmapi dwrite dxgi dxva2 esent fontsub gdi32 gdiplus glu32 hid imagehlp imm32 iphlpapi kernel32 kernelbase
  mf mfplat mfreadwrite mmdevapi mpr mscms msi msimg32 msvcrt mswsock ncrypt ndfapi netapi32 normaliz ntdll
  ole32 oleacc oleaut32 opengl32 pdh powrprof propsys psapi rpcrt4 rstrtmgr secur32 setupapi shcore shell32 shlwapi
  sspicli tbs ucrtbase uiautomationcore urlmon user32 userenv usp10 uxtheme version wer wevtapi windowscodecs
  winhttp wininet winmm winspool.drv wintrust winusb wlanapi wldap32 ws2_32 wsock32 wtsapi32`
    .split(/\s+/)
    .map((name) => (name.includes('.') ? name : `${name}.dll`)),
);

/** API sets, which the loader maps to its own libraries. The Universal C Runtime (`crt`) is among them. */
const API_SET = /^api-ms-win-(core|crt|devices|eventing|ntuser|power|security|service|shcore|shell)-/;

/** An addon's delay-load hook answers this name with the running program, whatever that is called. */
const HOST = 'node.exe';

/** Throws unless each import is part of Windows, or lies beside the binary, or beside the program at the top of `folder`. */
export function checkWindowsImports(folder: string): void {
  const binaries = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && BINARY.test(entry.name))
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)));
  const shipped = new Set(binaries.map((file) => file.toLowerCase()));

  function isFound(binary: string, { library, delayed }: Import): boolean {
    const name = library.toLowerCase();
    if (SYSTEM_LIBRARIES.has(name) || API_SET.test(name) || (delayed && name === HOST)) return true;
    return shipped.has(name) || shipped.has(join(dirname(binary), name).toLowerCase());
  }

  const missing = binaries.flatMap((binary) =>
    readImports(join(folder, binary))
      .filter((one) => !isFound(binary, one))
      .map(({ library }) => `  ${binary} imports ${library}`),
  );
  if (missing.length === 0) return;
  throw new Error(
    [
      'Neither a clean Windows 10 nor the package has these libraries:',
      ...missing,
      'If one is part of Windows 10, add it to scripts/package/windows-libraries.ts.',
    ].join('\n'),
  );
}
