; This script installs Barnstorm for one user, with no administrator. installer.py defines VERSION, FILES and the like.
; Players' data lies in $LOCALAPPDATA\Barnstorm, which nothing here touches.

; NSIS's own release makes only 32-bit installers, which every Windows runs. Wine may run only 64-bit ones.
!if /FileExists "${NSISDIR}/Stubs/lzma_solid-amd64-unicode"
  Target amd64-unicode
!else
  Target x86-unicode
!endif

!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh
!include x64.nsh

!define PROGRAM "$INSTDIR\Barnstorm.exe"
!define CLASSES "Software\Classes"
!define APP_ENTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Barnstorm"

Name "Barnstorm"
OutFile "${INSTALLER}"
InstallDir "$LOCALAPPDATA\Programs\Barnstorm"
InstallDirRegKey HKCU "${APP_ENTRY}" InstallLocation
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID lzma
SetCompressorDictSize 32
AllowSkipFiles off
BrandingText "Barnstorm ${VERSION}"

!define MUI_ICON "${ICON}"
!define MUI_WELCOMEFINISHPAGE_BITMAP "${SIDE_PICTURE}"
!define MUI_UNICON "${ICON}"
!define MUI_LICENSEPAGE_TEXT_TOP "$(Welcome)"
!define MUI_LICENSEPAGE_TEXT_BOTTOM "$(DataKept)"
!define MUI_LICENSEPAGE_BUTTON "$(^InstallBtn)"
!insertmacro MUI_PAGE_LICENSE "${NOTICES}"
!insertmacro MUI_PAGE_INSTFILES
!define MUI_FINISHPAGE_RUN "${PROGRAM}"
!insertmacro MUI_PAGE_FINISH
!define MUI_UNCONFIRMPAGE_TEXT_TOP "$(DataStays)"
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES

!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE Spanish
!insertmacro MUI_LANGUAGE German

LangString Welcome ${LANG_ENGLISH} "Press Install to put Barnstorm on this computer. These are its licences."
LangString Welcome ${LANG_SPANISH} "Pulse Instalar para poner Barnstorm en este equipo. Estas son sus licencias."
LangString Welcome ${LANG_GERMAN} "Klicken Sie auf Installieren, um Barnstorm einzurichten. Dies sind die Lizenzen."
LangString DataKept ${LANG_ENGLISH} "If Barnstorm is here already, its players and their flights are kept."
LangString DataKept ${LANG_SPANISH} "Si Barnstorm ya está instalado, se conservan sus jugadores y sus vuelos."
LangString DataKept ${LANG_GERMAN} "Ist Barnstorm schon installiert, bleiben die Spieler und ihre Flüge erhalten."
LangString DataStays ${LANG_ENGLISH} "Barnstorm will be removed. The players and their flights stay on this computer."
LangString DataStays ${LANG_SPANISH} "Se quitará Barnstorm. Los jugadores y sus vuelos se quedan en este equipo."
LangString DataStays ${LANG_GERMAN} "Barnstorm wird entfernt. Die Spieler und ihre Flüge bleiben auf diesem Computer."
LangString StillOpen ${LANG_ENGLISH} "Barnstorm is still open. Please close it, and then try again."
LangString StillOpen ${LANG_SPANISH} "Barnstorm sigue abierto. Ciérrelo y vuelva a intentarlo."
LangString StillOpen ${LANG_GERMAN} "Barnstorm ist noch geöffnet. Bitte schließen Sie es und versuchen Sie es erneut."
LangString TooOld ${LANG_ENGLISH} "Barnstorm needs a 64-bit Windows 10 or later."
LangString TooOld ${LANG_SPANISH} "Barnstorm necesita Windows 10 o posterior, de 64 bits."
LangString TooOld ${LANG_GERMAN} "Barnstorm braucht Windows 10 oder neuer mit 64 Bit."

; A running program cannot be opened for writing. Deleting its files would end a session in mid-flight.
!macro WaitUntilClosed FILE
  ${DoWhile} ${FileExists} "$INSTDIR\${FILE}"
    ClearErrors
    FileOpen $0 "$INSTDIR\${FILE}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONINFORMATION "$(StillOpen)" /SD IDCANCEL IDCANCEL`
      SetErrorLevel 2
      Quit
    ${EndIf}
  ${Loop}
!macroend

; Only the program's own files go, by name, in case the folder holds anything else.
!macro RemoveProgram
  !insertmacro WaitUntilClosed Barnstorm.exe
  !insertmacro WaitUntilClosed barnstorm-cli.exe
  RMDir /r "$INSTDIR\_internal"
  Delete "${PROGRAM}"
  Delete "$INSTDIR\barnstorm-cli.exe"
  Delete "$INSTDIR\Licences.txt"
!macroend

!macro AnnounceAssociations
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Function .onInit
  ${IfNot} ${RunningX64}
  ${OrIfNot} ${AtLeastWin10}
    MessageBox MB_OK|MB_ICONSTOP "$(TooOld)" /SD IDOK
    Abort
  ${EndIf}
FunctionEnd

Section
  !insertmacro RemoveProgram  ; An older copy's modules would be imported beside the new ones.
  SetOutPath "$INSTDIR"
  File /r "${FILES}"
  WriteUninstaller "$INSTDIR\Uninstall.exe"
  CreateShortcut "$SMPROGRAMS\Barnstorm.lnk" "${PROGRAM}"
  CreateShortcut "$DESKTOP\Barnstorm.lnk" "${PROGRAM}"
  WriteRegStr HKCU "${CLASSES}\${SUFFIX}" "" "Barnstorm.File"
  WriteRegStr HKCU "${CLASSES}\Barnstorm.File" "" "Barnstorm"
  WriteRegStr HKCU "${CLASSES}\Barnstorm.File\DefaultIcon" "" "${PROGRAM},0"
  WriteRegStr HKCU "${CLASSES}\Barnstorm.File\shell\open\command" "" '"${PROGRAM}" open "%1"'
  !insertmacro AnnounceAssociations
  WriteRegStr HKCU "${APP_ENTRY}" DisplayName "Barnstorm"
  WriteRegStr HKCU "${APP_ENTRY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${APP_ENTRY}" DisplayIcon "${PROGRAM}"
  WriteRegStr HKCU "${APP_ENTRY}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${APP_ENTRY}" UninstallString '"$INSTDIR\Uninstall.exe"'
  WriteRegDWORD HKCU "${APP_ENTRY}" EstimatedSize ${KILOBYTES}
  WriteRegDWORD HKCU "${APP_ENTRY}" NoModify 1
  WriteRegDWORD HKCU "${APP_ENTRY}" NoRepair 1
SectionEnd

Section Uninstall
  !insertmacro RemoveProgram
  Delete "$INSTDIR\Uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Barnstorm.lnk"
  Delete "$DESKTOP\Barnstorm.lnk"
  DeleteRegKey HKCU "${CLASSES}\Barnstorm.File"
  ReadRegStr $0 HKCU "${CLASSES}\${SUFFIX}" ""
  ${If} $0 == "Barnstorm.File"
    DeleteRegKey HKCU "${CLASSES}\${SUFFIX}"
  ${EndIf}
  !insertmacro AnnounceAssociations
  DeleteRegKey HKCU "${APP_ENTRY}"
SectionEnd
