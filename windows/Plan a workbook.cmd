@echo off
if "%~1"=="" goto explain
"%~dp0python\python.exe" -I -m jspga board %*
if errorlevel 130 exit /b 0
if errorlevel 1 goto wait
exit /b 0

:explain
echo Drop a workbook on this file, and its plan opens in your browser.
echo To try it, drop example.xlsx, which lies beside it.

:wait
pause
exit /b 2
