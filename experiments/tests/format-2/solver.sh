echo >> calls
if [ -e hold ] && [ "$(wc -l < calls)" -gt 5 ]; then touch held; sleep 3; fi
echo "a line for the log" >&2
echo '{"order":[2,0,1],"seconds":0.5}'
