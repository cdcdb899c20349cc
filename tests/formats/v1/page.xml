<page xmlns="urn:n" draft=""/>
