# Installs nodealer @VERSION@ in NODEALER_INSTALL_DIR, or else in %LOCALAPPDATA%\Programs\nodealer,
# which it adds to the user's PATH.

# The block keeps its settings out of the session that pipes this script to Invoke-Expression.
& {
    $ErrorActionPreference = 'Stop'
    # The progress bar makes downloads many times slower in Windows PowerShell.
    $ProgressPreference = 'SilentlyContinue'

    $url = '@URL@'
    $checksums = '
@CHECKSUMS@
'

    function Add-ToUserPath($folder) {
        # GetEnvironmentVariable would expand entries such as %USERPROFILE%\bin for good.
        $key = [Microsoft.Win32.Registry]::CurrentUser.CreateSubKey('Environment')
        $entries = @($key.GetValue('Path', '', 'DoNotExpandEnvironmentNames') -split ';' -ne '')
        if ($entries -notcontains $folder) {
            $key.SetValue('Path', (($entries + $folder) -join ';'), 'ExpandString')
            # Removing a variable, even an absent one, tells Explorer to read them all again.
            [Environment]::SetEnvironmentVariable('NODEALER_INSTALLING', [NullString]::Value, 'User')
        }
        $key.Close()
        if (($env:Path -split ';') -notcontains $folder) { $env:Path += ";$folder" }
    }

    if ($env:PROCESSOR_ARCHITECTURE -eq 'x86' -and -not $env:PROCESSOR_ARCHITEW6432) {
        throw 'nodealer needs 64-bit Windows.'
    }
    $name = 'nodealer-x86_64-pc-windows-msvc'
    $archive = "$name.zip"
    if ($checksums -notmatch "([0-9a-f]{64})  $([regex]::Escape($archive))") {
        throw "This release has no $archive."
    }
    $expected = $Matches[1]

    $folder = $env:NODEALER_INSTALL_DIR
    if (-not $folder) { $folder = Join-Path $env:LOCALAPPDATA 'Programs\nodealer' }
    $folder = $ExecutionContext.SessionState.Path.GetUnresolvedProviderPathFromPSPath($folder)
    $scratch = Join-Path $folder ".nodealer.$([guid]::NewGuid())"
    try {
        $null = [IO.Directory]::CreateDirectory($scratch)
    } catch {
        throw "Cannot write to $folder. Set NODEALER_INSTALL_DIR to another folder."
    }

    try {
        $download = Join-Path $scratch $archive
        try {
            $bytes = (Invoke-WebRequest -UseBasicParsing "$url/$archive").RawContentStream.ToArray()
        } catch {
            throw "Cannot download $url/$archive. $_"
        }
        $found = [BitConverter]::ToString([Security.Cryptography.SHA256]::Create().ComputeHash($bytes))
        if ($found.Replace('-', '') -ne $expected) {
            throw "The checksum of $archive is wrong: the download is damaged, or was altered. Nothing was installed."
        }

        [IO.File]::WriteAllBytes($download, $bytes)
        Add-Type -AssemblyName System.IO.Compression.FileSystem
        [IO.Compression.ZipFile]::ExtractToDirectory($download, $scratch)
        $new = Join-Path $scratch "$name/nodealer.exe"
        $program = Join-Path $folder 'nodealer.exe'
        try {
            if ([IO.File]::Exists($program)) {
                [IO.File]::Replace($new, $program, [NullString]::Value)
            } else {
                [IO.File]::Move($new, $program)
            }
        } catch {
            throw "Cannot replace $program. If nodealer is running, close it and try again. $_"
        }
    } finally {
        Remove-Item -LiteralPath $scratch -Recurse -Force
    }

    Write-Host "Installed nodealer @VERSION@ in $folder."
    if (-not $env:NODEALER_INSTALL_DIR) {
        Add-ToUserPath $folder
        Write-Host 'To play a bot, run: nodealer practice'
    }
}
