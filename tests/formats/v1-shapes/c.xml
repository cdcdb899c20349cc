<draft>
  <p/>
</draft>
