# Sets this computer up as a kiosk: the launcher, its autostart entry and the browser policy.
#   powershell -ExecutionPolicy Bypass -File install.ps1 -Server http://192.168.1.10:8000 -Name lobby -Inches 55
#Requires -RunAsAdministrator
param(
    [Parameter(Mandatory = $true)] [ValidatePattern('^https?://[\w.:/\[\]-]+$')] [string] $Server,
    [Parameter(Mandatory = $true)] [ValidatePattern('^[\w -]+$')] [string] $Name,
    [int] $Inches = 0
)
$ErrorActionPreference = 'Stop'
$Server = $Server.TrimEnd('/')

$folder = New-Item -ItemType Directory -Force -Path (Join-Path $env:ProgramFiles 'Shuying kiosk')
$launcher = Join-Path $folder.FullName 'shuying-kiosk.ps1'
Copy-Item (Join-Path $PSScriptRoot 'shuying-kiosk.ps1') $launcher -Force

$startup = Join-Path ([Environment]::GetFolderPath('CommonStartup')) 'Shuying kiosk.lnk'
$shortcut = (New-Object -ComObject WScript.Shell).CreateShortcut($startup)
$shortcut.TargetPath = Join-Path $PSHOME 'powershell.exe'
$shortcut.Arguments = "-NoProfile -WindowStyle Hidden -ExecutionPolicy Bypass -File `"$launcher`" -Server $Server -Name `"$Name`" -Inches $Inches"
$shortcut.Save()

function Set-Policy($key, $name, $value) {
    if (-not (Test-Path $key)) { New-Item -Path $key -Force | Out-Null }
    $type = if ($value -is [string]) { 'String' } else { 'DWord' }
    if ($type -eq 'DWord') { $value = [int]$value }
    New-ItemProperty -Path $key -Name $name -Value $value -PropertyType $type -Force | Out-Null
}

$policy = (Get-Content (Join-Path $PSScriptRoot '..\policy.json') -Raw).Replace('@SERVER@', $Server) | ConvertFrom-Json
foreach ($browser in 'Google\Chrome', 'Chromium', 'Microsoft\Edge') {
    $key = "HKLM:\SOFTWARE\Policies\$browser"
    foreach ($setting in $policy.PSObject.Properties) {
        if ($setting.Value -is [array]) {
            for ($index = 0; $index -lt $setting.Value.Count; $index++) {
                Set-Policy "$key\$($setting.Name)" ($index + 1) $setting.Value[$index]
            }
        } else {
            Set-Policy $key $setting.Name $setting.Value
        }
    }
}

# Windows' own edge swipes and sleep would otherwise lead out of the page.
Set-Policy 'HKLM:\SOFTWARE\Policies\Microsoft\Windows\EdgeUI' 'AllowEdgeSwipe' 0
powercfg /change monitor-timeout-ac 0
powercfg /change standby-timeout-ac 0
Write-Host 'Installed. The kiosk starts at the next login.'
